package verilog

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// words joins the tokens with single spaces.
func words(tokens []Token) string {
	texts := make([]string, len(tokens))
	for i, t := range tokens {
		texts[i] = t.Text
	}
	return strings.Join(texts, " ")
}

// checkText fails unless the text of tokens is one line that lexes to them.
func checkText(t *testing.T, tokens []Token) {
	t.Helper()
	text := Text(tokens)
	again, err := Lex(text, Place{"text", 1})
	same := slices.EqualFunc(tokens, again, func(a, b Token) bool { return a.Kind == b.Kind && a.Text == b.Text })
	if err != nil || !same || strings.Contains(text, "\n") {
		t.Fatalf("%q is written %q, and read as %q (%v)", words(tokens), text, words(again), err)
	}
}

var lexRows = []struct{ text, want string }{
	{"a$b $past $ _1", "a$b $past $ _1"},
	{`\a+b  \plain \wire x\y `, `\a+b plain \wire x y`},
	{"8 'h ff 4'sb1_x?z 'd 3 8/*c*/'o\n17 'dx_", "8'hff 4'sb1_x?z 'd3 8'o17 'dx_"},
	{"'0 '1 'x 'Z '{1} 8'(a) t'(b)", "'0 '1 'x 'Z '{ 1 } 8 ' ( a ) t ' ( b )"},
	{"1.5e3 2E-4 1_0.2 10ns 1.5us 1step 1.a 2e", "1.5e3 2E-4 1_0.2 10ns 1.5us 1step 1 . a 2 e"},
	{"a==8'd3?b:c", "a == 8'd3 ? b : c"},
	{"a ##1 'b1; #2 'h0; #8'd1", "a ## 1 'b1 ; # 2 'h0 ; # 8'd1"},
	{"a|->b|=>c##[1:$]d[*2][->1][=3]", "a |-> b |=> c ## [ 1 : $ ] d [ * 2 ] [ -> 1 ] [ = 3 ]"},
	{"a<<<=b>>>c!==d==?e<->f~^g", "a <<<= b >>> c !== d ==? e <-> f ~^ g"},
	{"p::* x[i+:2] u(.*)", "p :: * x [ i +: 2 ] u ( .* )"},
	{"(* keep, n=2*3 *) @(*) @( * ) @(* ) @( *) @*", "(* keep , n = 2 * 3 *) @ ( * ) @ ( * ) @ ( * ) @ ( * ) @ *"},
	{"a?b:/*c*/d://e\nf", "a ? b : d : f"},
	{`"a\"//b" "c\\" "d\` + "\n" + `e"`, `"a\"//b" "c\\" "de"`},
	{"a\u00a0b\xa0c\u200bd\fe /* \xe9 */ \"\xe9\"", "a b c d e \"\xe9\""},
	{"`default_nettype  none `W", "`default_nettype none `W"},
	{"a /* synopsys translate_off */ b /*/ c */", "a b"},
}

func TestLex(t *testing.T) {
	for _, row := range lexRows {
		tokens, err := Lex(row.text, Place{"f", 1})
		if got := words(tokens); err != nil || got != row.want {
			t.Errorf("%q: got %q (%v), want %q", row.text, got, err, row.want)
		}
		checkText(t, tokens)
	}
}

func TestLexKindsAndPlaces(t *testing.T) {
	got, err := Lex("a=$b/*\n*/8\n'h1\"s\"\n`d", Place{"f", 7})
	want := []Token{
		{Name, "a", Place{"f", 7}, false}, {Operator, "=", Place{"f", 7}, false}, {System, "$b", Place{"f", 7}, false},
		{Number, "8'h1", Place{"f", 8}, true}, {String, `"s"`, Place{"f", 9}, false}, {Directive, "`d", Place{"f", 10}, true},
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %#v (%v)", got, err)
	}
}

func TestLexErrors(t *testing.T) {
	for text, want := range map[string]string{
		"\n\"a\nb\"": "f:2: this string is not closed",
		"a\n/* b":    "f:2: this comment is not closed",
		"4'b102":     "f:1: '2' is not a digit of the number 4'b102",
		"8'h;":       "f:1: the number 8'h has no digits",
		"a \\ b":     "f:1: a backslash may only",
		"a \x01":     "f:1: the byte 0x01 is not Verilog",
		"8’hff":      "f:1: the character '’' (U+2019)",
	} {
		if _, err := Lex(text, Place{"f", 1}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestTextKeepsSpacing(t *testing.T) {
	tokens, err := Lex(" a[i]  <=\n\t-b/**/+f(c, \\d.e );", Place{"f", 1})
	if got, want := Text(tokens), `a[i] <= -b +f(c, \d.e );`; err != nil || got != want {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}

// Tokens that a rewriter puts side by side must not run together.
func TestTextPartsAnyTokens(t *testing.T) {
	pool, err := Lex(`a e ns h1 x $ $b 1 8'h1 2'b1 1.5 '0 "s" \q+ ( ) [ ] { } '{ ' * / + - < > = ! ? : . # | & ^ ~ @ , ; -> ** <<`, Place{})
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		tokens := make([]Token, 5)
		for i := range tokens {
			tokens[i] = pool[random.IntN(len(pool))]
			tokens[i].Spaced = random.IntN(8) == 0
		}
		checkText(t, tokens)
	}
}

func TestIsKeyword(t *testing.T) {
	if len(keywords()) != 248 || !IsKeyword("s_eventually") || IsKeyword("Module") || IsKeyword("") {
		t.Errorf("the %d keywords are not the 248 of the standard", len(keywords()))
	}
}
