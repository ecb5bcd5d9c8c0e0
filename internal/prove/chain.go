package prove

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/expr"
)

// Reference is a use of rank or inside in a hint.
type Reference struct {
	Function, Property, Instance string
	Place                        string
}

// References lists the modules that the hints of p need in [Options.Chain].
func References(p spec.Property) (list []Reference) {
	for _, text := range slices.Concat(p.Abstract, p.Measure, p.Invariant, p.Let, p.Ghost) {
		for _, call := range expr.Calls(text.Value, cert.RankFunction, cert.InsideFunction) {
			if len(call.Args) == 2 {
				list = append(list, Reference{call.Function, call.Args[0], call.Args[1], text.Place})
			}
		}
	}
	return list
}

// guesses returns the invariants that p suggests: a rank is of use only while its
// instance stays inside the module's proof.
func guesses(p spec.Property) []claim.Text {
	list := slices.Clone(p.Invariant)
	for _, r := range References(p) {
		if r.Function == cert.RankFunction {
			inside := fmt.Sprintf("%s(%s, %s)", cert.InsideFunction, argument(r.Property), argument(r.Instance))
			list = append(list, claim.Text{Value: inside, Place: r.Place})
		}
	}
	return list
}

// argument spells text so that a function gets it back.
func argument(text string) string {
	if expr.Quote(text) == text {
		return text
	}
	return strconv.Quote(text)
}
