package source

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// plain, and what libbz2 and liblzma make of it.
const (
	plain    = "aag 0 0 0 0 0\n"
	bzip2Hex = "425a683931415926535954b8e18a000005d9000010400040002080200021200668223545c717724538509054b8e18a"
	xzHex    = "fd377a585a000004e6d6b446020021010c0000008f98419ce0000d000c5d0030984925a5d75e3bbfb000000080f2990040cbc77a0001280e8636639a1fb6f37d010000000004595a"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func packed() map[string][]byte {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	must(w.Write([]byte(plain)))
	must(0, w.Close())
	return map[string][]byte{"gzip": zipped.Bytes(), "bzip2": must(hex.DecodeString(bzip2Hex)), "xz": must(hex.DecodeString(xzHex))}
}

func save(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file.txt")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCompressionIsToldByContent(t *testing.T) {
	for format, data := range packed() {
		for streams := 1; streams <= 2; streams++ {
			got, err := ReadFile(save(t, bytes.Repeat(data, streams)))
			if err != nil || string(got) != strings.Repeat(plain, streams) {
				t.Errorf("%d %s streams: got %q, %v", streams, format, got, err)
			}
		}
	}
}

// A design that lost its last lines may still parse, with other properties.
func TestDamagedStreamsAreRefused(t *testing.T) {
	const longestMagic = 6
	for format, data := range packed() {
		for at := longestMagic; at < len(data); at++ {
			if got, err := decompress(data[:at]); err == nil {
				t.Errorf("%s cut to %d of %d bytes gives %q", format, at, len(data), got)
			}
			flipped := bytes.Clone(data)
			flipped[at] ^= 0x10
			if got, err := decompress(flipped); err == nil && string(got) != plain {
				t.Errorf("%s changed at byte %d gives %q", format, at, got)
			}
		}
	}
}

func TestRefusalsNameTheFileAndCause(t *testing.T) {
	greedy := packed()["xz"]
	header := greedy[12:24]
	header[4] = 40 // a dictionary of 4 GiB
	binary.LittleEndian.PutUint32(header[8:], crc32.ChecksumIEEE(header[:8]))
	huge := save(t, nil)
	if err := os.Truncate(huge, MaxSize+1); err != nil {
		t.Fatal(err)
	}
	for want, path := range map[string]string{
		"a folder":              t.TempDir(),
		"":                      filepath.Join(t.TempDir(), "absent"),
		"larger than the limit": huge,
		"needs a dictionary":    save(t, greedy),
		"zstd":                  save(t, []byte("\x28\xb5\x2f\xfd")),
		"git lfs pull":          save(t, []byte("version https://git-lfs.github.com/spec/v1\n")),
		"UTF-32":                save(t, []byte("\xff\xfe\x00\x00a\x00\x00\x00")),
		"odd number of bytes":   save(t, []byte("\xff\xfea")),
		"half of a surrogate":   save(t, []byte("\xff\xfe\x00\xd8")),
		"saved as Unicode text": save(t, []byte("\uFEFFaig 0 0 0 0 0\n")),
	} {
		_, err := ReadText(path)
		if err == nil || !strings.HasPrefix(err.Error(), path+": ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEncodingsAndLineEnds(t *testing.T) {
	const want = "aag\né 𝛑\n"
	for _, end := range []string{"\n", "\r\n", "\r"} {
		text := strings.ReplaceAll(want, "\n", end)
		forms := []string{text, byteOrderMark + text}
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
				forms = append(forms, must(unicode.UTF16(order, mark).NewEncoder().String(text)))
			}
		}
		for _, form := range forms {
			if got, err := Text([]byte(form)); err != nil || string(got) != want {
				t.Errorf("%q: got %q, %v", form, got, err)
			}
		}
	}
}

func TestBinaryAIGERIsLeftAlone(t *testing.T) {
	const design = "aig 12 11 0 0 1\n\r\n"
	if got, err := Text([]byte(design)); err != nil || string(got) != design {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestStandardInput(t *testing.T) {
	want := strings.Repeat(plain, 1000)
	defer func(old *os.File) { os.Stdin = old }(os.Stdin)
	os.Stdin = must(os.Open(save(t, []byte(want))))
	defer os.Stdin.Close()
	if got, err := ReadFile(Stdin); err != nil || string(got) != want {
		t.Errorf("got %d bytes of %d, %v", len(got), len(want), err)
	}
}

func TestHeadUnpacksAndLeavesStandardInput(t *testing.T) {
	defer func(old *os.File) { os.Stdin = old }(os.Stdin)
	for format, data := range packed() {
		path := save(t, data)
		os.Stdin = must(os.Open(path))
		for _, got := range [][]byte{Head(path), Head(Stdin), must(ReadText(Stdin))} {
			if string(got) != plain {
				t.Errorf("%s: got %q", format, got)
			}
		}
		must(0, os.Stdin.Close())
	}
}
