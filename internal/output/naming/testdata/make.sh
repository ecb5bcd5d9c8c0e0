#!/bin/sh
# make.sh YOSYS VERSION writes checks.sv in each form, as checks-VERSION*. Run it in this folder.
set -e
to=$PWD/checks-$2
cd ../../../../designs/yosys
read='read_verilog -sv -formal ../../internal/output/naming/testdata/checks.sv; hierarchy -top checks'
"$1" -q -p "$read; script aiger.ys; write_aiger -ascii -symbols $to.aag; write_aiger -ascii -symbols -zinit $to-zinit.aag"
"$1" -q -p "$read; script btor2.ys; write_btor $to.btor2"
# Drop the comments, which tell how Yosys was built.
sed -i '/^c$/,$d' "$to.aag" "$to-zinit.aag"
sed -i '/^;/d; s/ ; .*//' "$to.btor2"
