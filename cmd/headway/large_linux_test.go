package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"testing"

	"github.com/headway-hw/headway/aiger"
	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/netlist"
)

const million = 1_000_000

// BenchmarkLargeBlock checks the Bakery inside a million unrelated gates, which drive
// a thousand latches. The aim is at most 1: reading the file plus twice the block alone.
func BenchmarkLargeBlock(b *testing.B) {
	headway := build(b, ".", filepath.Join(b.TempDir(), "headway"))
	for name, want := range map[string]status{"bakery": statusOK, "bakery_broken": statusRefuted} {
		b.Run(name, func(b *testing.B) {
			block := "../../designs/bakery/" + name + ".aig"
			d, err := design.Load(block, "")
			if err != nil {
				b.Fatal(err)
			}
			large := save(b, pad(d.Netlist, million, 1000))
			check := func(path string) *timed {
				return &timed{args: []string{headway, "check", path, "--reaches", "done"}, status: want}
			}
			read, alone, inside := reading(headway, large), check(block), check(large)
			inTurn(b, read, alone, inside)
			b.ReportMetric(inside.cpu.Seconds()/(read.cpu+2*alone.cpu).Seconds(), "inside/allowed")
		})
	}
}

// BenchmarkLargeRead aims at no more time than ABC, and under 100 bytes a gate.
func BenchmarkLargeRead(b *testing.B) {
	program, err := exec.LookPath("berkeley-abc")
	if err != nil {
		b.Skip(err)
	}
	n := pad(netlist.New(), million, 1000)
	gates, path := n.NumGates(), save(b, n)
	ours := reading(build(b, ".", filepath.Join(b.TempDir(), "headway")), path)
	abc := &timed{args: []string{program, "-q", "read " + path}}
	inTurn(b, ours, abc)
	b.ReportMetric(ours.cpu.Seconds()/abc.cpu.Seconds(), "headway/abc")
	b.ReportMetric(float64(ours.peakBytes)/float64(gates), "peak-B/gate")
}

// BenchmarkLargeGrowth checks a design and one with ten times as much of something.
// The aim is at most 12 times the time and memory. In "shared" the properties are of
// a large design, so the ratio is near 1 if they share its parse, and else near 10.
func BenchmarkLargeGrowth(b *testing.B) {
	headway := build(b, ".", filepath.Join(b.TempDir(), "headway"))
	for _, c := range []struct {
		name string
		make func(scale int) *netlist.Netlist
	}{
		{"gates", func(k int) *netlist.Netlist { return withBad(pad(netlist.New(), k*million/5, 100), 1) }},
		{"latches", func(k int) *netlist.Netlist { return withBad(pad(netlist.New(), 1000, k*million/10), 1) }},
		{"symbols", func(k int) *netlist.Netlist {
			n := netlist.New()
			for i := range k * million / 20 {
				n.AddInput(fmt.Sprintf("top.unit%d.data[%d]", i/8, i%8))
			}
			return withBad(n, 1)
		}},
		{"properties", func(k int) *netlist.Netlist { return withBad(netlist.New(), k*100) }},
		{"shared", func(k int) *netlist.Netlist { return withBad(pad(netlist.New(), million, 1000), k) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			small := &timed{args: []string{headway, "check", save(b, c.make(1))}}
			large := &timed{args: []string{headway, "check", save(b, c.make(10))}}
			inTurn(b, small, large)
			b.ReportMetric(large.cpu.Seconds()/small.cpu.Seconds(), "time-ratio")
			b.ReportMetric(float64(large.peakBytes)/float64(small.peakBytes), "memory-ratio")
		})
	}
}

// reading returns a command that reads a design, and stops at an unknown name.
func reading(headway, path string) *timed {
	return &timed{args: []string{headway, "check", path, "--reaches", "absent"}, status: statusBadInput}
}

// inTurn first resets this process's peak of memory, which Linux counts as a child's.
func inTurn(b *testing.B, commands ...*timed) {
	debug.FreeOSMemory()
	if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil {
		b.Log("peaks of memory are upper bounds:", err)
	}
	for b.Loop() {
		for _, t := range commands {
			t.run(b)
		}
	}
}

// pad adds random logic with inputs and latches of its own. Every gate is used.
func pad(n *netlist.Netlist, gates, latches int) *netlist.Netlist {
	const inputs, window = 64, 4096
	random := rand.New(rand.NewPCG(1, 2))
	var lits []netlist.Lit
	for range inputs {
		lits = append(lits, n.AddInput(""))
	}
	for range latches {
		lits = append(lits, n.AddLatch(""))
	}
	for range gates {
		other := lits[len(lits)-2-random.IntN(min(window, len(lits)-1))]
		lits = append(lits, n.And(lits[len(lits)-1].Not(), other.NotIf(random.IntN(2) == 0)))
	}
	for i, l := range lits[inputs:][:latches] {
		n.Latch(l).Next = lits[len(lits)-1-i*gates/latches]
	}
	return n
}

// withBad adds bad states that are unreachable, each with a latch of its own.
func withBad(n *netlist.Netlist, count int) *netlist.Netlist {
	for range count {
		n.Bad = append(n.Bad, netlist.Signal{Lit: n.AddLatch("")})
	}
	return n
}

func save(b *testing.B, n *netlist.Netlist) string {
	b.Helper()
	var data bytes.Buffer
	path := filepath.Join(b.TempDir(), "large.aig")
	if err := aiger.Write(&data, n, aiger.Binary); err != nil {
		b.Fatal(err)
	}
	if err := os.WriteFile(path, data.Bytes(), 0o666); err != nil {
		b.Fatal(err)
	}
	return path
}
