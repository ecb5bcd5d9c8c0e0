package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/headway-hw/headway/internal/testkit/testtool"
)

func printedBy(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if s := run(append([]string{"headway"}, args...), &stdout, &stderr); s != statusOK {
		t.Fatalf("%q: %v\n%s", args, s, &stderr)
	}
	return stdout.String()
}

func TestCompletionInBash(t *testing.T) {
	bash, script := testtool.Need(t, "bash"), printedBy(t, "completion", "bash")
	script += `COMP_WORDS=(headway "$@"); COMP_CWORD=$#; complete -p headway >/dev/null && _headway; echo "${COMPREPLY[*]}"`
	for typed, want := range map[string]string{
		"che":                  "check",
		"--v":                  "--version",
		"check x.aig --reset":  "--reset --reset-cycles",
		"check --json --meas":  "--measure",
		"check --measure --me": "", // a value
		"check de":             "", // a path
		"convert --m":          "--memory --map",
		"completion ":          "bash zsh fish",
	} {
		out, err := exec.Command(bash, append([]string{"-c", script, "bash"}, strings.Split(typed, " ")...)...).CombinedOutput()
		if got := strings.TrimSpace(string(out)); err != nil || got != want {
			t.Errorf("%q gives %q (%v), want %q", typed, got, err, want)
		}
	}
}

func TestCompletionInOtherShells(t *testing.T) {
	for shell, test := range map[string]struct{ before, after, want string }{
		"zsh":  {"autoload compinit; compinit -Du\n", "echo $_comps[headway]", "_headway"},
		"fish": {"", "complete -C 'headway check --meas'", "--measure"},
	} {
		t.Run(shell, func(t *testing.T) {
			cmd := exec.Command(testtool.Optional(t, shell), "-c", test.before+printedBy(t, "completion", shell)+test.after)
			cmd.Env = []string{"HOME=" + t.TempDir(), "PATH=" + os.Getenv("PATH")}
			if out, err := cmd.CombinedOutput(); err != nil || !strings.HasPrefix(string(out), test.want) {
				t.Errorf("got %q (%v), want %q", out, err, test.want)
			}
		})
	}
}

func TestManualHasEveryFlag(t *testing.T) {
	groff := exec.Command(testtool.Need(t, "groff"), "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=300n")
	var warnings bytes.Buffer
	groff.Stdin, groff.Stderr = strings.NewReader(printedBy(t, "manual")), &warnings
	page, err := groff.Output()
	if err != nil || warnings.Len() > 0 {
		t.Fatalf("groff: %v\n%s", err, &warnings)
	}
	for _, command := range newApp(io.Discard, io.Discard).VisibleCommands() {
		_, section, found := strings.Cut(string(page), "\n   "+command.Name+"\n")
		if !found {
			t.Errorf("no section on %s", command.Name)
		}
		for _, flag := range command.VisibleFlags() {
			if !strings.Contains(section, "-"+flag.Names()[0]) {
				t.Errorf("%s lacks %s", command.Name, flag.Names()[0])
			}
		}
	}
}

func TestExamplesNeverOverwrite(t *testing.T) {
	const spec = "bakery/bakery.headway.toml"
	if list := printedBy(t, "examples"); !strings.Contains(list, spec) {
		t.Errorf("the list lacks the Bakery:\n%s", list)
	}
	folder := filepath.Join(t.TempDir(), "new")
	printedBy(t, "examples", folder)
	printedBy(t, "check", filepath.Join(folder, spec))
	if again := printedBy(t, "examples", folder); !strings.Contains(again, "wrote 0 files") {
		t.Errorf("a second run says %q", again)
	}

	edited, removed := filepath.Join(folder, "pacer/pacer.sv"), filepath.Join(folder, spec)
	if os.WriteFile(edited, []byte("mine"), 0o666) != nil || os.Remove(removed) != nil {
		t.Fatal("cannot change the examples")
	}
	var out bytes.Buffer
	if s := run([]string{"headway", "examples", folder}, &out, &out); s != statusBadInput || !strings.Contains(out.String(), edited) {
		t.Errorf("%v: %s", s, &out)
	}
	text, _ := os.ReadFile(edited)
	if _, err := os.Stat(removed); err == nil || string(text) != "mine" {
		t.Error("a refused run wrote files")
	}
}
