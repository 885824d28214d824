# Makes a copy of Debian's compiled pair build as a checkout does. A checkout has its own.
all: eng-spa.autobil.bin $(patsubst %.lrx,%.bin,$(wildcard *.lrx))
	apertium-gen-modes modes.xml

eng-spa.autobil.bin: apertium-eng-spa.eng-spa.dix
	lt-comp lr $< more.bin
	lt-append /usr/share/apertium/apertium-eng-spa/$@ more.bin $@

%.bin: %.lrx
	lrx-comp $< $@

.PHONY: all eng-spa.autobil.bin
