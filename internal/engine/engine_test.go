package engine_test

import (
	"context"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/engine/simplify"
	"github.com/headway-hw/headway/internal/front/spec"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

func compiled(t *testing.T, d *design.Design, p spec.Property) *engine.Problem {
	t.Helper()
	problem := engine.NewProblem(d, p, cert.Chain{}, sat.New, simplify.Default())
	if err := problem.Compile(t.Context()); err != nil {
		t.Fatal(err)
	}
	return problem
}

// Of the checker's package an engine may name the parts of a proof, and nothing else. It can reach
// neither the replay nor a parser, and has no use for the packages that search text.
func TestEnginesOnlySuggest(t *testing.T) {
	parts := []string{"Certificate", "Chain", "Monitor", "Definition", "Rank", "Node", "Descriptor", "Entry"}
	banned := []string{"internal/kernel/hang", "internal/kernel/expr", "internal/prove", "strings", "regexp"}
	named := 0
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}
		for _, i := range file.Imports {
			name, _ := strconv.Unquote(i.Path.Value)
			if i.Name != nil || slices.ContainsFunc(banned, func(b string) bool { return strings.Contains(name, b) }) {
				t.Errorf("%s imports %s, or renames it", path, name)
			}
		}
		for node := range ast.Preorder(file) {
			if s, ok := node.(*ast.SelectorExpr); ok {
				if x, ok := s.X.(*ast.Ident); ok && x.Name == "cert" {
					named++
					if !slices.Contains(parts, s.Sel.Name) {
						t.Errorf("%s uses cert.%s", path, s.Sel.Name)
					}
				}
			}
		}
		return nil
	})
	if err != nil || named == 0 {
		t.Errorf("found %d uses of package cert: %v", named, err)
	}
}

// shifter has so many latches in a row, the last of which is its output.
func shifter(latches int) *design.Design {
	n := netlist.New()
	last := n.AddInput("")
	for range latches {
		l := n.AddLatch("")
		n.Latch(l).Next, last = last, l
	}
	n.Outputs = []netlist.Signal{{Lit: last}}
	return &design.Design{Netlist: n}
}

func TestWorkIsDoneOnceAndOnlyIfWhole(t *testing.T) {
	p := compiled(t, shifter(4), spec.Property{Claim: claim.Of(claim.Often, "$o0")})
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := p.Registers(ended); !errors.Is(err, context.Canceled) {
		t.Errorf("the registers of an ended search come with %v", err)
	}
	if _, err := p.Model(ended); !errors.Is(err, context.Canceled) {
		t.Errorf("the model of an ended search comes with %v", err)
	}
	first, err := p.Registers(t.Context())
	if again, _ := p.Registers(ended); err != nil || len(again) == 0 || &first[0] != &again[0] {
		t.Errorf("the registers were found twice: %v", err)
	}
	mine, err := p.Model(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	mine.Monitor("$mine", 1)

	q := p.WithOptions(spec.Options{Measure: []claim.Text{{Value: "$l0 + $l1"}}})
	gates := p.Plain().Netlist.NumGates()
	if err := q.Compile(t.Context()); err != nil || q.Plain() != p.Plain() || p.Plain().Netlist.NumGates() != gates {
		t.Errorf("other hints made the goal again, or changed it: %v", err)
	}
	if other, err := q.Model(ended); err != nil || len(other.Netlist.Latches) != 4 {
		t.Errorf("the model was made twice, or is not the caller's own: %v", err)
	}
}

func TestCompilingALargeConeWatchesItsDeadline(t *testing.T) {
	const latches = 100_000
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	large := claim.Text{Value: "$o0"}
	for _, property := range []spec.Property{
		{Claim: claim.Of(claim.Often, large.Value)},
		{Claim: claim.Of(claim.Often, "$l0"), Options: spec.Options{Abstract: []claim.Text{large}}},
	} {
		p := engine.NewProblem(shifter(latches), property, cert.Chain{}, sat.New, simplify.Default())
		if err := p.Compile(ended); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		if err := p.Compile(t.Context()); err != nil || len(p.Hinted().Goal.Netlist.Latches) != latches {
			t.Errorf("the next try does not give the whole cone: %v", err)
		}
	}
}
