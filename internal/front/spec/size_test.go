package spec

import "testing"

func TestSizes(t *testing.T) {
	for text, want := range map[string]Size{
		"16K": 16 << 10, "500m": 500 << 20, "1.5GB": 3 << 29, "4 GiB": 4 << 30, "2048T": 1 << 51,
		"": 0, "100": 0, "0G": 0, "-1G": 0, "1e3M": 0, "99999999999T": 0,
	} {
		got, ok := ParseSize(text)
		if again, _ := ParseSize(got.String()); got != want || ok != (want > 0) || again != want {
			t.Errorf("%q is %d (%v), and %d once written; want %d", text, got, ok, again, want)
		}
	}
}
