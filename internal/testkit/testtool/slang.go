package testtool

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"sync"
	"testing"
)

var slang = sync.OnceValue(func() string {
	path, err := exec.LookPath(cmp.Or(os.Getenv("YOSYS_SLANG"), os.Getenv("YOSYS"), "yosys"))
	if err != nil {
		return ""
	}
	if help, _ := exec.Command(path, "-Q", "-T", "-h", "read_slang").Output(); !bytes.Contains(help, []byte("--no-proc")) {
		return ""
	}
	return path
})

// Slang is Need for a Yosys that has read_slang: the one that the variable YOSYS_SLANG names, or else the usual one.
func Slang(t testing.TB) string {
	t.Helper()
	switch {
	case slang() != "":
	case os.Getenv("CI") != "":
		t.Fatal("CI must install a Yosys with read_slang, and name it in YOSYS_SLANG")
	default:
		t.Skip("skipped: YOSYS_SLANG names no Yosys with read_slang")
	}
	return slang()
}
