package yosys

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAProgramIsStoppedAtEachLimit(t *testing.T) {
	// Each runs behind a shell, as Yosys does behind a wrapper.
	for _, c := range []struct {
		script  string
		request Request
		want    string
	}{
		{"sleep 3600; true", Request{Timeout: time.Millisecond}, "still not read after 1ms"},
		{`awk 'BEGIN { s = "x"; for (i = 0; i < 26; i++) s = s s; system("sleep 3600") }'; true`, Request{Memory: 32 << 20}, "more than 32 MiB"},
	} {
		_, err := runLimited(t.Context(), exec.Command("sh", "-c", c.script), c.request.limits())
		if !errors.Is(err, errStopped) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.script, err, c.want)
		}
	}
}

func TestLongOutputKeepsItsEnds(t *testing.T) {
	const script = "echo first; yes 'a line of no interest' | head -n 1000000; echo last >&2; exit 7"
	output, err := runLimited(t.Context(), exec.Command("sh", "-c", script), new(Request).limits())
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 7 {
		t.Errorf("got %v, want status 7", err)
	}
	if len(output) > 2*excerptSize+100 || !strings.HasPrefix(output, "first\n") || !strings.HasSuffix(output, "last\n") ||
		!strings.Contains(output, "interest\nWarning: ") {
		t.Errorf("%d bytes, from %.20q", len(output), output)
	}
}

// The program holds a pipe open, whose end shows its own.
func TestAProgramDiesWithHeadway(t *testing.T) {
	const variable = "HEADWAY_TEST_PIPE"
	if pipe := os.Getenv(variable); pipe != "" {
		_, err := runLimited(t.Context(), exec.Command("sh", "-c", `sleep 600 > "$0"; true`, pipe), new(Request).limits())
		t.Fatal("not killed:", err)
	}
	pipe := filepath.Join(t.TempDir(), "pipe")
	parent := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	parent.Env = append(os.Environ(), variable+"="+pipe)
	if err := errors.Join(syscall.Mkfifo(pipe, 0o600), parent.Start()); err != nil {
		t.Fatal(err)
	}
	held, err := os.Open(pipe)
	if err = errors.Join(err, parent.Process.Kill()); err != nil {
		t.Fatal(err)
	}
	defer held.Close()
	_ = parent.Wait()                                         // it was killed
	_ = held.SetReadDeadline(time.Now().Add(5 * time.Minute)) // the test's own time-out serves too
	if _, err := io.ReadAll(held); err != nil {
		t.Errorf("the program lives on: %v", err)
	}
}
