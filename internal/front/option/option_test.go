package option

import (
	"errors"
	"os/exec"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/kernel/claim"
)

func TestTheShellReadsQuotedWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip(err)
	}
	for _, word := range []string{"", "a b", "it's", `a"b`, "$x", "*", "~", "a\nb", `\`, "x; y", "5'd17", "#"} {
		if got, err := exec.Command("sh", "-c", "printf '[%s]' "+Shell(word)).Output(); err != nil || string(got) != "["+word+"]" {
			t.Errorf("%q comes back as %q (%v)", word, got, err)
		}
	}
}

type settings struct {
	on           bool
	count        int
	wait         time.Duration
	engine       string
	texts, words []string
}

func (s *settings) table() Table {
	word := func(text claim.Text) (string, error) { return text.Value, nil }
	return Table{
		{Name: "on", Value: Bool(&s.on)}, {Name: "count", Value: Count(&s.count)}, {Name: "wait", Value: Duration(&s.wait)},
		{Name: "engine", Value: Choice(&s.engine, []string{"auto", "bmc"})},
		{Name: "text", Value: Strings(&s.texts)}, {Name: "words", Value: Items(&s.words, Words, word, itself)},
	}
}

func TestMergedValuesAreAskedForAgain(t *testing.T) {
	s := settings{count: 1, wait: time.Minute, texts: []string{"a"}, words: []string{"x", "y"}}
	s.table().Merge((&settings{on: true, count: 2, texts: []string{"a", ""}, words: []string{"y", "z"}}).table())
	const want = "--on --count 2 --wait 1m0s --text a --text a --text '' --words x,y,z"
	if got := Shell(s.table().Args()...); got != want {
		t.Errorf("got %s", got)
	}
}

func TestUnwantedTextsAreRefused(t *testing.T) {
	for _, pair := range [][2]string{{"count", "0"}, {"count", "2147483648"}, {"count", "0x1"}, {"wait", "5"}, {"wait", "-1s"}, {"engine", ""}} {
		if err := new(settings).table().Find(pair[0]).Add(claim.Text{Value: pair[1]}); !errors.Is(err, ErrUnwanted) {
			t.Errorf("%q: %v", pair, err)
		}
	}
}
