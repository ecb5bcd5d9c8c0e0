package btor2

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func wantError(t *testing.T, text, want string) {
	t.Helper()
	m, err := Read(strings.NewReader(text), "t.btor2")
	var fault *Error
	if m != nil || !errors.As(err, &fault) || err.Error() != "t.btor2:"+want {
		t.Errorf("%.300q\n got %v\nwant t.btor2:%s", text, err, want)
	}
}

func TestMalformedLines(t *testing.T) {
	const prelude = "1 sort bitvec 1 / 2 sort bitvec 4 / 3 sort array 1 2 / 4 state 1 / 5 state 2 / 6 state 3 / "
	for _, c := range [][2]string{
		{"x input 1", `7: expected an id, found "x"`},
		{"-7 input 1", `7: expected an id, found "-7"`},
		{"0 input 1", "7: an id must be above 0"},
		{"99999999999999999999 input 1", `7: "99999999999999999999" is too large for an id`},
		{"4 input 1", "7: id 4 is already defined on line 4"},
		{"7", "7: expected a keyword, but the line ends"},
		{"7 plus 2 5 5", `7: unknown keyword "plus"`},
		{"7 " + strings.Repeat("x", 41), `7: unknown keyword "` + strings.Repeat("x", 40) + `"...`},
		{"7 input 1 a b", `7: unexpected "b" after the symbol "a"; a comment starts with ;`},
		{"7 sort list", `7: expected bitvec or array, found "list"`},
		{"7 sort bitvec 0", "7: a width must be above 0"},
		{"7 sort array 3 1", "7: an array as the index of an array is not supported"},
		{"7 input 9", "7: sort 9 is not defined yet"},
		{"7 input 4", "7: expected a sort id, but 4 is the state on line 4"},
		{"7 and 1 4", "7: expected an operand, but the line ends"},
		{"7 and 1 4 7", "7: operand 7 is not defined yet"},
		{"7 and 1 4 -8 / 8 not 1 7", "7: operand -8 is not defined yet"},
		{"7 not 1 0", "7: operand 0 is not defined yet"},
		{"7 not 1 1", "7: operand 1 is the sort on line 1, which has no value"},
		{"7 read 2 -6 4", "7: operand -6 negates an array"},
		{"7 not 3 6", "7: the sort of not is array [bitvec 1] of bitvec 4, but must be a bit vector"},
		{"7 redor 2 5", "7: the sort of redor is bitvec 4, but must be bitvec 1"},
		{"7 add 2 5 4", "7: the second operand of add is bitvec 1, but must be bitvec 4"},
		{"7 ult 1 4 5", "7: the second operand of ult is bitvec 4, but must be bitvec 1"},
		{"7 eq 1 5 6", "7: the second operand of eq is array [bitvec 1] of bitvec 4, but must be bitvec 4"},
		{"7 implies 1 5 4", "7: the first operand of implies is bitvec 4, but must be bitvec 1"},
		{"7 concat 2 5 4", "7: the sort of concat is bitvec 4, but must be bitvec 5"},
		{"7 ite 2 5 5 5", "7: the condition of ite is bitvec 4, but must be bitvec 1"},
		{"7 uext 2 4 2", "7: the sort of uext is bitvec 4, but must be bitvec 3"},
		{"7 slice 1 5 4 4", "7: bits 4 down to 4 are no slice of bitvec 4"},
		{"7 slice 1 5 0 1", "7: bits 0 down to 1 are no slice of bitvec 4"},
		{"7 slice 1 5 1 0", "7: the sort of slice is bitvec 1, but must be bitvec 2"},
		{"7 read 2 5 4", "7: the first operand of read is bitvec 4, but must be an array"},
		{"7 read 2 6 5", "7: the index of read is bitvec 4, but must be bitvec 1"},
		{"7 write 3 6 4 4", "7: the value of write is bitvec 1, but must be bitvec 4"},
		{"7 const 2 101", "7: the constant has 3 digits, but its sort has 4 bits"},
		{"7 const 2 1021", `7: expected binary digits, found "1021"`},
		{"7 constd 2 16", `7: the constant "16" does not fit in 4 bits`},
		{"7 constd 2 -9", `7: the constant "-9" does not fit in 4 bits`},
		{"7 constd 2 -", `7: expected a decimal number, found "-"`},
		{"7 consth 2 10", `7: the constant "10" does not fit in 4 bits`},
		{"7 consth 2 0xf", `7: expected hexadecimal digits, found "0xf"`},
		{"7 zero 3", "7: the sort of zero is array [bitvec 1] of bitvec 4, but must be a bit vector"},
		{"7 next 1 -4 4", "7: the first operand of next must be a state, not negated"},
		{"7 input 1 / 8 init 1 7 4", "8: the first operand of init must be a state, not negated"},
		{"7 next 1 4 4 / 8 next 1 4 4", "8: the state already has its next on line 7"},
		{"7 init 2 5 4", "7: the value of init is bitvec 1, but must be bitvec 4"},
		{"7 next 3 6 5", "7: the value of next is bitvec 4, but must be array [bitvec 1] of bitvec 4"},
		{"7 init 1 4 -4 / 8 next 1 4 4", "7: this init closes a loop: the state's first value depends on itself"},
		{
			"7 state 1 / 8 next 1 7 7 / 9 next 1 4 4 / 10 init 1 7 4 / 11 init 1 4 -7 / 12 zero 2 / 13 init 2 5 12",
			"11: this init closes a loop: the state's first value depends on itself",
		},
		{"7 bad 5", "7: the operand of bad is bitvec 4, but must be bitvec 1"},
		{"7 justice 1 5", "7: the condition of justice is bitvec 4, but must be bitvec 1"},
		{"7 justice 999999999999 4", "7: expected an operand, but the line ends"},
		{"7 input 1 p.live_trig", "7: the liveness wire p.live_trig lacks its partner p.live_goal"},
		{"7 input 1 p.fair_goal", "7: the liveness wire p.fair_goal lacks its partner p.fair_trig"},
		{"7 input 2 p.live_goal", "7: the liveness wire p.live_goal is bitvec 4, but must be bitvec 1"},
		{"7 input 1 p.live_goal / 8 input 1 p.live_goal", "8: the liveness wire p.live_goal is another signal on line 7"},
		{
			"7 input 1 p._TECHMAP_REPLACE_.live_goal / 8 input 1 p._TECHMAP_REPLACE_.live_goal / 9 input 1 p.live_trig",
			"8: the liveness wire p._TECHMAP_REPLACE_.live_goal is another signal on line 7",
		},
	} {
		wantError(t, lines(prelude+c[0]), c[1])
	}
}

func TestMalformedFiles(t *testing.T) {
	wantError(t, "", "1: the file defines nothing")
	wantError(t, "; a comment\n\n", "2: the file defines nothing")
	wantError(t, "1 var 8\n", `1: unknown keyword "var": this looks like old BTOR (version 1); only BTOR2 is read`)
	wantError(t, "1 constd 8 3\n", "1: constd comes before any sort: this looks like old BTOR (version 1); only BTOR2 is read")
	wantError(t, "1 sort bitvec 1\r\n\r2 input 1\r\n\x00\xff", `4: expected an id, found "\x00\xff"`)
}

func TestLimits(t *testing.T) {
	mustRead(t, "1 sort bitvec 1048576 / 2 sort bitvec 16 / 3 sort array 2 2")
	wantError(t, "1 sort bitvec 1048577", "1: a width of 1048577 bits is past the limit of 1048576")
	wantError(t, lines("1 sort bitvec 1 / 2 zero 1 / 3 sext 1 2 9223372036854775807"),
		"3: 9223372036854775807 added bits are past the limit of 1048576")
	for _, w := range []int{17, 32, 64, 1000} {
		wantError(t, lines(fmt.Sprintf("1 sort bitvec %d / 2 sort array 1 1", w)),
			fmt.Sprintf("2: an array of 2^%d words of %[1]d bits is past the limit of 1048576 bits", w))
	}
	wantError(t, "1 sort bitvec 1\n;"+strings.Repeat("x", maxLine), "2: the line is longer than the limit of 16 MiB")
	wantError(t, lines("1 sort bitvec 4000 / 2 input 1 / 3 mul 1 2 2"),
		"3: up to this line the design may need 80133015 gates, which is past the limit of 16000000")
}

// Wherever a file from Yosys is cut, it is refused or has lost only its comment.
func TestCutFile(t *testing.T) {
	body := lines(yosysHeader + " 0.23 for module top. / 1 sort bitvec 1 / 2 input 1 / 3 state 1 / 4 bad 3 / 21 not 1 2 / 22 next 1 3 21")
	whole := body + yosysFooter + "\n"
	for end := range len(whole) + 1 {
		_, err := Read(strings.NewReader(whole[:end]), "t.btor2")
		if complete := end >= len(body)-1; complete != (err == nil) {
			t.Errorf("%q: got %v", whole[:end], err)
		}
	}
	wantError(t, strings.TrimSuffix(body, "1\n"),
		`7: the file seems cut short: Yosys wrote it, but its last line, "; end of yosys output", is missing`)
}

func TestLayout(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		text := strings.Join([]string{"; top", "", " 900000000000\tsort  bitvec 1 ;x", "5 input 900000000000 a", "2 bad -5"}, end)
		m, err := Read(iotest.OneByteReader(strings.NewReader(text)), "t.btor2")
		if err != nil {
			t.Fatal(err)
		}
		if n := m.Netlist; len(n.Bad) != 1 || n.Bad[0].Lit != word(t, n, "a")[0].Not() {
			t.Errorf("%q: the bad states are %v", text, n.Bad)
		}
	}
}

func TestFailingReader(t *testing.T) {
	broken := errors.New("broken")
	for _, start := range []string{"", "1 sort bitvec 1\n", "1 sort bitvec 1", "1 sort bitv"} {
		if _, err := Read(io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), "t.btor2"); !errors.Is(err, broken) {
			t.Errorf("after %q: got %v, want the reader's error", start, err)
		}
	}
}

// TestFolder reads each *.btor and *.btor2 under the folder HEADWAY_BTOR2_DIR.
func TestFolder(t *testing.T) {
	folder := os.Getenv("HEADWAY_BTOR2_DIR")
	if folder == "" {
		t.Skip("HEADWAY_BTOR2_DIR is not set")
	}
	count := 0
	err := filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		if ext := filepath.Ext(path); err != nil || entry.IsDir() || ext != ".btor" && ext != ".btor2" {
			return err
		}
		count++
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		m, err := Read(strings.NewReader(string(text)), path)
		if err != nil {
			t.Error(err)
			return nil
		}
		n := m.Netlist
		t.Logf("%s: %d latches, %d bad, %d justice, %d fair", path, len(n.Latches), len(n.Bad), len(n.Justice), len(n.Fairness))
		return nil
	})
	if err != nil || count == 0 {
		t.Fatalf("found %d files, with the error %v", count, err)
	}
}
