package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"headway": main})
}

// TestScripts runs testdata/script. Besides testscript's own, a script has:
//
//	$DESIGNS, $ROOT       the folder designs, and the one above it
//	status N COMMAND...   run a program, which must exit with N
//	verdicts FILE         print a line for each property in a results.json
//	ranking FILE          print the nodes and descriptors of its only property
//	cycle FILE            print the nodes of its only property's cycle
//	truncate FILE N       keep a file's first N bytes
//	chain FILE N          write an AIGER file that is a chain of N gates
//	nest FILE N           put N brackets around each X in a file
//	bomb FILE             write gzip data that unpacks to more than the limit
//	sameresults DIR DIR   compare two result folders, but for durations
//	resaved FILE COMMAND  run a program on each form in which people save FILE
//	[need:PROGRAM]        the program is installed; an error in CI if it is not
func TestScripts(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			if yosys := os.Getenv("YOSYS"); yosys != "" {
				env.Setenv("YOSYS", yosys)
			}
			env.Setenv("DESIGNS", filepath.Join(root, "designs"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":      command(2, expectStatus),
			"verdicts":    command(1, printVerdicts),
			"ranking":     command(1, printRanking),
			"cycle":       command(1, printCycle),
			"truncate":    command(2, truncate),
			"chain":       command(2, writeChain),
			"nest":        command(2, nest),
			"bomb":        command(1, writeBomb),
			"sameresults": command(2, sameResults),
			"resaved":     command(3, sameWhenResaved),
		},
		Condition: need,
	})
}

func need(condition string) (bool, error) {
	program, ok := strings.CutPrefix(condition, "need:")
	if !ok {
		return false, fmt.Errorf("unknown condition %q", condition)
	}
	_, err := exec.LookPath(program)
	if err != nil && os.Getenv("CI") != "" {
		return false, fmt.Errorf("CI must install %s: %w", program, err)
	}
	return err == nil, nil
}

func command(leastArgs int, do func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) < leastArgs {
			ts.Fatalf("the command takes at least %d arguments and no !", leastArgs)
		}
		do(ts, args)
	}
}

// expectStatus also takes a choice, such as 1|3. No status excuses a panic.
func expectStatus(ts *testscript.TestScript, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if !strings.Contains("|"+args[0]+"|", "|"+strconv.Itoa(got)+"|") {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
	if strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("the program panicked")
	}
}

func truncate(ts *testscript.TestScript, args []string) {
	size, err := strconv.ParseInt(args[1], 10, 64)
	ts.Check(err)
	ts.Check(os.Truncate(ts.MkAbs(args[0]), size))
}

func readResults(ts *testscript.TestScript, file string) (results result.Run) {
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &results))
	if results.Format != 1 {
		ts.Fatalf("format %d, want 1", results.Format)
	}
	return results
}

func printVerdicts(ts *testscript.TestScript, args []string) {
	var text bytes.Buffer
	for _, d := range readResults(ts, args[0]).Designs {
		for _, p := range d.Properties {
			fmt.Fprintf(&text, "%s: %s: %s\n", filepath.ToSlash(d.Path), p.Name, p.Verdict)
		}
		if d.Error != "" {
			fmt.Fprintf(&text, "%s: error\n", filepath.ToSlash(d.Path))
		}
	}
	fmt.Fprint(ts.Stdout(), &text)
}

func onlyProperty(ts *testscript.TestScript, file string) result.Property {
	designs := readResults(ts, file).Designs
	if len(designs) != 1 || len(designs[0].Properties) != 1 {
		ts.Fatalf("want one design with one property")
	}
	return designs[0].Properties[0]
}

// values returns the values of a node in the order of the terms.
func values(p result.Property, node cert.Node) string {
	var list []string
	for _, term := range p.Terms {
		list = append(list, node[term])
	}
	return strings.Join(list, " ")
}

// printRanking sorts its lines, so that they do not depend on the order of ranks.
func printRanking(ts *testscript.TestScript, args []string) {
	p := onlyProperty(ts, args[0])
	var lines []string
	for _, rank := range p.Ranking {
		lines = append(lines, fmt.Sprintf("%8s %s\n", values(p, rank.Node), rank.Descriptor))
	}
	slices.Sort(lines)
	fmt.Fprintf(ts.Stdout(), "%s: %d nodes, %d arcs\n%s", p.Verdict, p.Nodes, p.Arcs, strings.Join(lines, ""))
}

func printCycle(ts *testscript.TestScript, args []string) {
	p := onlyProperty(ts, args[0])
	for _, hop := range p.Cycle {
		fmt.Fprintln(ts.Stdout(), values(p, hop.Node))
	}
}
