package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/headway-hw/headway/internal/kernel/source"
)

// writeChain writes gates that each read the one before and an input. The last is bad.
func writeChain(ts *testscript.TestScript, args []string) {
	gates, err := strconv.Atoi(args[1])
	ts.Check(err)
	last := gates + 2
	text := fmt.Appendf(nil, "aag %d 2 0 0 %d 1\n2\n4\n%d\n", last, gates, 2*last)
	for v := last; v > 2; v-- { // the deepest first, so that a reader must search
		text = fmt.Appendf(text, "%d %d 2\n", 2*v, 2*v-2)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), text, 0o666))
}

func nest(ts *testscript.TestScript, args []string) {
	depth, err := strconv.Atoi(args[1])
	ts.Check(err)
	text := strings.ReplaceAll(ts.ReadFile(args[0]), "X", strings.Repeat("(", depth)+"1"+strings.Repeat(")", depth))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o666))
}

func writeBomb(ts *testscript.TestScript, args []string) {
	const size = 1 << 20
	var member bytes.Buffer
	w := gzip.NewWriter(&member)
	_, err := w.Write(make([]byte, size))
	ts.Check(errors.Join(err, w.Close()))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), bytes.Repeat(member.Bytes(), 16*source.MaxSize/size), 0o666))
}
