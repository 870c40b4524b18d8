# Keeps st/NAME.st up to date with each export plc/NAME.*, and proves it. Try `make -j -k`.
# plcc leaves its output alone when it fails, so make never sees a half-written file.
PLCCFLAGS = --verify

EXPORTS := $(wildcard $(addprefix plc/*.,xbd xld xsf xef zef xml awl))
TRANSLATE = plcc --to st $(PLCCFLAGS) $^ -o $@

.PHONY: all clean
all: $(patsubst plc/%,st/%.st,$(basename $(EXPORTS)))

st/%.st: plc/%.xbd | st ; $(TRANSLATE)
st/%.st: plc/%.xld | st ; $(TRANSLATE)
st/%.st: plc/%.xsf | st ; $(TRANSLATE)
st/%.st: plc/%.xef | st ; $(TRANSLATE)
st/%.st: plc/%.zef | st ; $(TRANSLATE)
st/%.st: plc/%.xml | st ; $(TRANSLATE)
st/%.st: plc/%.awl | st ; $(TRANSLATE)

# A further prerequisite is read as part of the same project:
#     st/filling.st: plc/valve.xdb

st:
	mkdir -p $@

clean:
	rm -rf st
