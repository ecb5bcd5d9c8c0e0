package cert_test

import (
	"fmt"
	"math/bits"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/testkit/randprop"
	"github.com/headway-hw/headway/netlist"
	"github.com/headway-hw/headway/sat"
)

// block is a design that grows in structure, and a proof of it as a person would write it.
type block struct {
	*netlist.Netlist
	cert.Certificate
}

func newBlock(claim ...string) *block {
	return &block{netlist.New(), cert.Certificate{Format: cert.Format, Claim: randprop.Stating(claim...).Claim}}
}

func (b *block) named(name string, v ...netlist.Lit) netlist.Vec {
	b.AddWord(netlist.Word{Name: name, Bits: v})
	return v
}

func (b *block) input(name string, width int) netlist.Vec {
	v := make(netlist.Vec, width)
	for i := range v {
		v[i] = b.AddInput("")
	}
	return b.named(name, v...)
}

func (b *block) register(name string, width int, init uint64) netlist.Vec {
	v := netlist.Uint(init, width)
	for i, first := range v {
		v[i] = b.AddLatch("")
		b.Latch(v[i]).Init = first
	}
	return b.named(name, v...)
}

func (b *block) drive(register, next netlist.Vec) {
	for i, l := range register {
		b.Latch(l).Next = next[i]
	}
}

// count returns v + up - down.
func (b *block) count(v netlist.Vec, up, down netlist.Lit) netlist.Vec {
	return b.Sub(b.Add(v, netlist.Vec{up}.Extend(len(v), netlist.False)), netlist.Vec{down}.Extend(len(v), netlist.False))
}

func (b *block) is(v netlist.Vec, value int) netlist.Lit {
	return b.Equal(v, netlist.Uint(uint64(value), len(v)))
}

func (b *block) holds(format string, args ...any) {
	b.Invariant = append(b.Invariant, fmt.Sprintf(format, args...))
}

// ranks gives the steps of a node these measures, and then a fairness signal or "".
func (b *block) ranks(node cert.Node, names ...string) {
	r := cert.Rank{Node: node}
	for _, name := range names {
		r.Descriptor = append(r.Descriptor, cert.Entry{Number: 1}, cert.Entry{Name: name})
	}
	r.Descriptor[0].Number += len(b.Ranking)
	b.Ranking = append(b.Ranking, r)
}

// joined returns the text for each of 0 to count-1, the last first.
func joined(count int, separator string, text func(int) string) string {
	var parts []string
	for i := count - 1; i >= 0; i-- {
		parts = append(parts, text(i))
	}
	return strings.Join(parts, separator)
}

// fifo has a marked word pass a memory of that many words. The broken one writes when it is full.
func fifo(words, width int, broken netlist.Lit) *block {
	b := newBlock("when", "push && in == mark", "reaches", "pop && out == mark", "fair", "ready")
	high := bits.Len(uint(words)) - 1
	wr, rd, in, mark := b.register("wr", high+1, 0), b.register("rd", high+1, 0), b.input("in", width), b.register("mark", width, 0)
	push := b.named("push", b.And(b.input("valid", 1)[0], b.Or(b.Sub(wr, rd)[high].Not(), broken)))[0]
	pop := b.named("pop", b.And(b.input("ready", 1)[0], b.Equal(wr, rd).Not()))[0]
	var level []netlist.Vec
	for i := range words {
		word := b.register(fmt.Sprintf("mem[%d]", i), width, 0)
		b.drive(word, b.Select(b.And(push, b.is(wr[:high], i)), in, word))
		level = append(level, word)
	}
	for _, bit := range rd[:high] {
		for i := range len(level) / 2 {
			level[i] = b.Select(bit, level[2*i+1], level[2*i])
		}
		level = level[:len(level)/2]
	}
	b.named("out", level[0]...)
	b.drive(wr, b.count(wr, push, netlist.False))
	b.drive(rd, b.count(rd, pop, netlist.False))
	for _, l := range mark {
		b.Latch(l).Init, b.Latch(l).Next = l, l
	}
	b.Monitors = []cert.Monitor{{Name: "$at", Width: high + 1, Next: "$pending ? $at : wr"}}
	b.holds("wr - rd <= %d", words)
	b.holds("!$pending || $at - rd < wr - rd")
	b.holds("!$pending || mem[$at[%d:0]] == mark", high-1)
	b.ranks(cert.Node{"$pending": "1"}, "$at - rd", "ready")
	b.ranks(cert.Node{"$pending": "0"}, "")
	return b
}

// creditLoop sends six credits through that many stages, a buffer, and as many stages back. The
// broken one drops a credit that returns as another is spent.
func creditLoop(stages int, broken netlist.Lit) *block {
	b := newBlock("often", "credits != 0", "fair", "pop")
	credits, fill, out, back := b.register("credits", 3, 6), b.register("fill", 3, 0), b.register("out", stages, 0), b.register("back", stages, 0)
	send, get := b.And(b.input("want", 1)[0], b.Any(credits...)), b.And(b.input("pop", 1)[0], b.Any(fill...))
	b.drive(out, append(netlist.Vec{send}, out...))
	b.drive(back, append(netlist.Vec{get}, back...))
	b.drive(fill, b.count(fill, out.Sign(), get))
	b.drive(credits, b.count(credits, b.And(back.Sign(), b.And(broken, send).Not()), send))
	b.holds("8'd0 + credits + fill + $countones(out) + $countones(back) == 6")
	b.ranks(nil, "$reverse(out)", "fill", "$reverse(back)", "pop")
	return b
}

// matrixArbiter serves the client that was served longest ago. In the broken one client 0 always wins.
func matrixArbiter(clients int, broken netlist.Lit) *block {
	me := clients - 1
	b := newBlock("when", fmt.Sprintf("req[%d]", me), "reaches", fmt.Sprintf("grant[%d]", me))
	req, grant := b.register("req", clients, 0), make(netlist.Vec, clients)
	over := make([]netlist.Vec, clients) // over[j][i] says that i beats j
	for j := range over {
		over[j] = make(netlist.Vec, clients)
		for i := range j {
			over[j][i] = b.AddLatch("")
			over[i][j], b.Latch(over[j][i]).Init = over[j][i].Not(), netlist.True
		}
	}
	for j := range over {
		grant[j] = b.And(req[j], b.Any(netlist.Bitwise(b.And, req, b.named(fmt.Sprint("over", j), over[j]...))...).Not())
	}
	for j := range over {
		for i, l := range over[j][:j] {
			b.Latch(l).Next = b.And(b.Or(grant[i].Not(), b.And(broken, netlist.False.NotIf(i == 0))), b.Or(grant[j], l))
			for k := range i {
				b.holds("!(over%d[%d] && over%d[%d] && over%d[%d])", j, i, i, k, k, j)
				b.holds("!(over%d[%d] && over%d[%d] && over%d[%d])", i, j, j, k, k, i)
			}
		}
	}
	b.drive(req, netlist.Bitwise(b.Or, netlist.Bitwise(b.And, req, b.named("grant", grant...).Not()), b.input("raise", clients)))
	// That an order has a first is hard for a solver, unless it is shown one client at a time.
	for k := 1; k < clients; k++ {
		b.holds("req[%d:0] == 0 || %s", k, joined(k+1, " || ", func(j int) string {
			return fmt.Sprintf("req[%d] && !(req[%d:0] & over%[1]d[%[2]d:0])", j, k)
		}))
	}
	b.holds("req == 0 || grant != 0")
	b.holds("!$pending || req[%d]", me)
	b.ranks(nil, fmt.Sprint("over", me), "")
	return b
}

// ticketLock serves its clients by numbers that wrap. The broken one hands a number out twice.
func ticketLock(clients int, broken netlist.Lit) *block {
	b := newBlock("when", "waiting[0]", "reaches", "inside[0]", "fair", "leave")
	width := bits.Len(uint(clients)) + 1
	next, serving, waiting := b.register("next", width, 0), b.register("serving", width, 0), b.register("waiting", clients, 0)
	who, want, leave := b.input("who", width-2), b.input("want", 1)[0], b.input("leave", 1)[0]
	inside, take := make(netlist.Vec, clients), netlist.False
	for i, w := range waiting {
		ticket, takes := b.register(fmt.Sprint("ticket", i), width, 0), b.All(want, b.is(who, i), w.Not())
		inside[i], take = b.And(w, b.Equal(ticket, serving)), b.Or(take, takes)
		b.drive(ticket, b.Select(takes, next, ticket))
		b.Latch(w).Next = b.Or(takes, b.And(w, b.And(inside[i], leave).Not()))
	}
	leaves := b.And(b.Any(b.named("inside", inside...)...), leave)
	b.drive(next, b.count(next, b.And(take, b.And(broken, leaves).Not()), netlist.False))
	b.drive(serving, b.count(serving, leaves, netlist.False))
	b.holds("$countones(waiting) == next - serving")
	b.holds("next - serving <= %d", clients)
	for i := range clients {
		b.holds("!waiting[%d] || ticket%[1]d - serving < next - serving", i)
		b.holds("!waiting[%d] || ticket%[1]d != next", i)
		for j := range i {
			b.holds("!waiting[%d] || !waiting[%d] || ticket%[1]d != ticket%[2]d", i, j)
		}
	}
	// That each number in between is held follows, but only by the pigeonhole principle.
	b.holds("serving != next || inside == 0")
	for value := range 1 << width {
		b.holds("%d - serving >= next - serving || %s", value, joined(clients, " || ", func(i int) string {
			return fmt.Sprintf("waiting[%d] && ticket%[1]d == %d", i, value)
		}))
	}
	b.holds("serving == next || inside != 0")
	b.holds("!$pending || waiting[0]")
	b.ranks(nil, "ticket0 - serving", "leave")
	return b
}

var blocks = []struct {
	name  string
	build func(size int, broken netlist.Lit) *block
	sizes []int
}{
	{"fifo-8-bits", func(size int, broken netlist.Lit) *block { return fifo(size, 8, broken) }, []int{16, 64}},
	{"fifo-64-bits", func(size int, broken netlist.Lit) *block { return fifo(size, 64, broken) }, []int{16, 64}},
	{"credit-loop", creditLoop, []int{16, 64}},
	{"matrix-arbiter", matrixArbiter, []int{16, 32, 64}},
	{"ticket-lock", ticketLock, []int{8, 16}},
}

func (b *block) check(t testing.TB) error {
	_, err := cert.Check(t.Context(), &design.Design{Path: "block", Netlist: b.Netlist}, &b.Certificate, sat.New)
	return err
}

func TestStructuralProofsFitTheirBlocksAndNotTheTwins(t *testing.T) {
	for _, block := range blocks {
		if err := block.build(8, netlist.False).check(t); err != nil {
			t.Errorf("%s: %v", block.name, err)
		}
		if err := block.build(8, netlist.True).check(t); err == nil || !strings.Contains(err.Error(), "fails") {
			t.Errorf("the broken %s: %v", block.name, err)
		}
	}
}

func BenchmarkStructuralProofs(b *testing.B) {
	for _, block := range blocks {
		for _, size := range block.sizes {
			b.Run(fmt.Sprintf("%s/%d", block.name, size), func(b *testing.B) {
				built := block.build(size, netlist.False)
				for b.Loop() {
					if err := built.check(b); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
