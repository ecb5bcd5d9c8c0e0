package assertion

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/headway-hw/headway/internal/front/verilog"
)

// The limits. A source that doubles its sequences again and again meets one in a moment.
const (
	// MaxTokens is how many tokens an assertion may have once its named parts are written out.
	MaxTokens = 30_000
	// MaxWork is how many tokens may be written for all the assertions of a unit.
	MaxWork = 2_000_000
	// MaxDepth is how many named sequences, properties and lets, or calls, may be open within each other.
	MaxDepth = 200
)

// maxNesting bounds that of blocks, and with it the stack.
const maxNesting = 20_000

// Dialect is the front end of Yosys that is to read the result.
type Dialect uint8

// The dialects.
const (
	// Yosys is read_verilog, which knows the bit-counting functions, and the sampled-value
	// functions in a clocked block.
	Yosys Dialect = iota
	// Slang is read_slang, which knows let, $past and $countones.
	Slang
)

// pass is the rewriting of one unit.
type pass struct {
	ctx     context.Context
	unit    tokens
	dialect Dialect
	set     *Set

	modules, packages map[string]*scope
	checkers          map[string]bool
	scopes            []*scope
	sites             []*site
	calls             []call
	edits             []edit
	// seen has the positions of the keywords of assertions that the walk has read.
	seen map[int]bool
	// hasLets is set once there is a let to write out, and hasUnbounded if a parameter may be $.
	hasLets, hasUnbounded bool

	names, work, polls, nesting int
}

// edit puts some tokens in the place of those from start to end. Of the edits that start at
// one position, that with the lowest rank comes first.
type edit struct {
	start, end, rank int
	with             tokens
}

// The ranks. That of a scope's tail is minus its depth.
const (
	opensBlock = iota + 1
	precedesItem
	replaces
)

// Rewrite takes the assertion layer out of u, and puts probes in its place. A fault is a
// [*verilog.Error]. One that lies within an assertion is left in its [Statement], for it
// matters only if that is elaborated.
func Rewrite(ctx context.Context, u *verilog.Unit, dialect Dialect) (*Set, error) {
	p := &pass{
		ctx: ctx, unit: u.Tokens, dialect: dialect, set: &Set{marked: map[string]*Statement{}},
		modules: map[string]*scope{}, packages: map[string]*scope{}, checkers: map[string]bool{}, seen: map[int]bool{},
	}
	if !slices.ContainsFunc(p.unit, concerns) {
		return p.set, nil
	}
	for i, t := range p.unit {
		p.hasUnbounded = p.hasUnbounded || t.Text == "$" && at(p.unit, i+1) != "]"
	}
	err := catch(func() {
		w := walker{pass: p, scope: newScope(nil, unitScope)}
		w.items("")
		p.refuseMissed()
		for _, s := range p.sites {
			p.probe(s)
		}
		p.rewriteCalls()
		u.Tokens = p.edited()
	})
	if limit, ok := err.(fatal); ok { //nolint:errorlint // it is never wrapped
		err = limit.error
	}
	return p.set, err
}

// concerns reports whether the pass may have to change a unit that has t.
func concerns(t verilog.Token) bool {
	switch t.Text {
	case "property", "sequence", "let", "clocking", "iff", "expect", "checker", "s_eventually", "eventually":
		return true
	}
	return t.Kind == verilog.System && isFunction(t.Text)
}

// fatal is a fault that ends the whole pass, wherever it lies.
type fatal struct{ error }

func errorAt(at verilog.Place, format string, args ...any) error {
	return &verilog.Error{Place: at, Message: fmt.Sprintf(format, args...)}
}

// fail refuses the current assertion, or else the unit.
func fail(at verilog.Place, format string, args ...any) { panic(errorAt(at, format, args...)) }

// catch returns the fault with which do fails, if any.
func catch(do func()) (err error) {
	defer func() {
		switch thrown := recover().(type) {
		case nil:
		case *verilog.Error:
			err = thrown
		case fatal:
			err = thrown
		default:
			panic(thrown)
		}
	}()
	do()
	return nil
}

// try is catch for the faults that matter only in code which is elaborated.
func try(do func()) error {
	err := catch(do)
	if _, ok := err.(fatal); ok { //nolint:errorlint // it is never wrapped
		panic(err)
	}
	return err
}

// spend counts tokens that are written, and ends the pass if its work or its time is used up.
func (p *pass) spend(n int, at verilog.Place) {
	if p.work += n; p.work > MaxWork {
		panic(fatal{errorAt(at, "the assertions expand to more than %d tokens, which is the limit", MaxWork)})
	}
	if p.polls++; p.polls%1024 == 0 && p.ctx.Err() != nil {
		panic(fatal{fmt.Errorf("%s: reading was stopped: %w", at.File, context.Cause(p.ctx))})
	}
}

func (p *pass) newName() string {
	p.names++
	return Prefix + strconv.Itoa(p.names)
}

func (p *pass) replace(start, end int, with tokens) {
	p.edits = append(p.edits, edit{start, end, replaces, with})
}

// mark returns the item or the statement that tells where s is elaborated and when it is reached.
func (p *pass) mark(s *Statement, isItem bool) tokens {
	name := p.newName()
	if p.set.marked[name] = s; isItem {
		return code(s.Place, "% : cover final ( 1 ) ;", name)
	}
	return code(s.Place, "% : cover ( 1 ) ;", name)
}

// refusal returns an item of s that refuses the design if it is elaborated.
func (p *pass) refusal(s *scope, fault error) tokens {
	placed, ok := fault.(*verilog.Error) //nolint:errorlint // it is never wrapped
	if !ok || s.host() == nil {
		panic(fatal{fault})
	}
	return p.mark(&Statement{Place: placed.Place, Fault: fault}, true)
}

// edited returns the unit after all edits.
func (p *pass) edited() tokens {
	for _, s := range p.scopes {
		if len(s.tail) == 0 && !s.grows {
			continue
		}
		if at := p.unit[s.end-1].Place; s.bare {
			p.edits, s.tail = append(p.edits, edit{s.start, s.start, opensBlock, code(at, "begin")}), code(at, "% end", s.tail)
		}
		p.edits = append(p.edits, edit{s.end, s.end, -s.depth, s.tail})
	}
	if len(p.edits) == 0 {
		return p.unit
	}
	slices.SortStableFunc(p.edits, func(a, b edit) int { return cmp.Or(a.start-b.start, a.rank-b.rank, b.end-a.end) })
	out, done := make(tokens, 0, len(p.unit)), 0
	for _, e := range p.edits {
		if e.start < done {
			fail(p.unit[done-1].Place, "syntax error: brackets do not match before this")
		}
		out, done = append(append(out, p.unit[done:e.start]...), e.with...), e.end
	}
	return append(out, p.unit[done:]...)
}

// refuseMissed refuses an assertion that the walk has taken for a part of something else.
func (p *pass) refuseMissed() {
	for i, t := range p.unit {
		if next := at(p.unit, i+1); (next == "property" || next == "sequence") && kinds[t.Text] != "" && !p.seen[i] {
			fail(t.Place, "syntax error: %s %s cannot stand here; is a ; missing before it?", t.Text, next)
		}
	}
}
