package wave

import (
	"slices"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
)

func TestDeclaredRangesAndSignsAreShown(t *testing.T) {
	h := stuck(t, 2, "mem[-1]")
	h.Goal.Design.Source = design.Source{Top: "top", Shapes: map[string]design.Shape{
		"low": {Packed: []design.Range{{Left: 1, Right: 2}}, Signed: true},
		"mem": {Unpacked: []design.Range{{Left: -1, Right: -1}}, Packed: []design.Range{{Left: 7, Right: 6}}},
	}}
	text := vcd(t, h)
	variables := readVCD(t, text)
	if variables["design/low[1:2]"] == nil || variables["design/mem[-1][7:6]"] == nil || strings.Count(text, "$var integer 2 ") != 1 {
		t.Errorf("the declarations are wrong:\n%s", text)
	}
	signals := summary(t, h).Signals
	i := slices.IndexFunc(signals, func(s result.Signal) bool { return s.Name == "low" })
	if i < 0 || strings.Join(signals[i].Values, " ") != "0 1 -2 -1 0 1 -2 -1" {
		t.Errorf("got %v", signals)
	}
}
