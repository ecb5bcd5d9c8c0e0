// Package testtool finds the outside programs that tests compare Headway with.
package testtool

import (
	"os"
	"os/exec"
	"testing"
)

// Need returns the path of a program that CI installs. Without it the test is
// skipped, or fails if the variable CI is set.
func Need(t testing.TB, name string) string {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil && os.Getenv("CI") != "" {
		t.Fatalf("CI must install %s: %v", name, err)
	}
	return Optional(t, name)
}

// Optional returns the path of a program. Without it the test is skipped.
func Optional(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		t.Skipf("skipped: %s is not on PATH", name)
	}
	return path
}
