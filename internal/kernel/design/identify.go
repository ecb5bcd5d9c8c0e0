package design

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
)

type format uint8

const (
	formatUnknown format = iota
	formatAIGER
	formatBTOR2
)

// Recognise reports whether text begins as AIGER or BTOR2 does.
func Recognise(text []byte) bool {
	_, err := identify(text)
	return err == nil
}

// identify tells the format of data by its first words, or says what else it is.
// Old BTOR counts as BTOR2, whose reader names it.
func identify(data []byte) (format, error) {
	if len(bytes.TrimSpace(data)) == 0 {
		return formatUnknown, errors.New("the file is empty")
	}
	words := firstWords(data, ";")
	switch {
	case len(words) == 0:
		return formatUnknown, errors.New("the file holds nothing but comments")
	case words[0] == "aig" || words[0] == "aag":
		return formatAIGER, nil
	case strings.Trim(words[0], "0123456789") == "" && !isWitness(data, words):
		return formatBTOR2, nil
	}
	if what := foreign(data); what != "" {
		return formatUnknown, fmt.Errorf("not an AIGER or BTOR2 design: this looks like %s", what)
	}
	return formatUnknown, fmt.Errorf("not an AIGER or BTOR2 design: it begins with %.20q", strings.Join(words, " "))
}

// firstWords returns the words at the start of the first line that is neither
// blank nor a comment, which begins with mark.
func firstWords(data []byte, mark string) []string {
	const most = 200
	for line := range bytes.Lines(data) {
		if line = bytes.TrimSpace(line); len(line) > 0 && !bytes.HasPrefix(line, []byte(mark)) {
			return strings.Fields(string(line[:min(len(line), most)]))
		}
	}
	return nil
}

// isWitness reports whether data, whose first line has words, begins as a witness
// does: a status alone on its line, and then a property.
func isWitness(data []byte, words []string) bool {
	if len(words) != 1 || words[0] != "1" && words[0] != "sat" {
		return false
	}
	next := firstWords(data, words[0])
	return len(next) > 0 && strings.IndexByte("bj", next[0][0]) >= 0
}

// foreign names the format of a file that users mistake for a design, with the
// way to get one. It returns "" if it knows none.
func foreign(data []byte) string {
	const viaYosys = `; convert it with Yosys ("write_aiger" or "write_btor"; see docs/netlists.md)`
	words := append(firstWords(data, "#"), "", "")
	if isWitness(data, firstWords(data, ";")) {
		return "a witness"
	}
	switch key, _, _ := strings.Cut(words[0], "="); key {
	case ".model", ".inputs", ".outputs", ".names":
		return "BLIF" + viaYosys
	case "autoidx", "attribute":
		return "Yosys's RTLIL" + viaYosys
	case "format", "design", "[[property]]":
		return `a spec file, which "headway check" takes as a file or on standard input`
	case "input", "output", "latch", "invlatch", "wire", "init":
		if words[1] != "" && strings.Trim(words[1], "0123456789") == "" {
			return "a Yosys map file; give it with --map, beside its AIGER file"
		}
	case "$date", "$version", "$timescale":
		return "a VCD waveform"
	}
	if isVerilog(data) {
		return "Verilog source; name the file *.v or *.sv, or in a spec file give it as sources, not as design; or else" + viaYosys[1:]
	}
	return ""
}

func isVerilog(data []byte) bool {
	const most = 1 << 20
	for line := range bytes.Lines(data[:min(len(data), most)]) {
		for word := range bytes.FieldsSeq(line) {
			switch string(word) {
			case "module", "endmodule", "`timescale", "`include", "`define", "`default_nettype":
				return true
			}
			break
		}
	}
	return false
}
