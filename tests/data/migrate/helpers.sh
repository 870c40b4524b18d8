# `program FILE NAME VARIABLES STATEMENTS` writes a small ST file, and `projects OUT` lists each ST
# file of a report with its sources.
put() { mkdir -p "$(dirname "$1")" && printf '%s\n' "$2" > "$1"; }
program() { put "$1" "PROGRAM $2 VAR x : INT; $3 END_VAR $4 END_PROGRAM"; }
block() { put "$1" "FUNCTION_BLOCK $2 VAR_OUTPUT q : INT; END_VAR q := $3; END_FUNCTION_BLOCK"; }
projects() { sed -n 's|^<tr class=.*"#p[0-9]*">\([^<]*\)</a></td><td>\([^<]*\).*|\1: \2|p' "$1/report.html"; }
left_out() { sed -n '/"left-out"/,/<.details>/s|^<tr><td>\(.*\)</td><td>\(.*\)</td></tr>|\1: \2|p' "$1/report.html"; }
data=$ROOT/tests/data
pump=$ROOT/examples/pump.xbd

# `section NAME` prints one project's part of out/report.html, and `shown` its words without tags.
section() { sed -n "\\|^<section.*>$1<|,\\|^</section>|p" out/report.html; }
shown() { sed 's/<[^>]*>/\n/g' | grep '[^ ]'; }
