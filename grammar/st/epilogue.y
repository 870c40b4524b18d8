/* The report of a syntax error, which needs types that Bison defines only after the rules. */
%%

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser) {
    yysymbol_kind_t kinds[YYNTOKENS];
    const char *names[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
    for (int i = 0; i < count; i++)
        names[i] = yysymbol_name(kinds[i]);
    parser_report_unexpected(parser, names, count > 0 ? (size_t)count : 0);
    return 0;
}
