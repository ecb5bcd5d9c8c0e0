package spec

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/front/option"
)

// Size is an amount of memory in bytes, a whole number of KiB.
type Size int64

const sizeUnits = "KMGT"

var sizePattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(\d+(?:\.\d+)?) ?([KMGT])(?:I?B)?$`) })

// ParseSize reads a size such as "500M", "1.5GB" or "4GiB". Every unit is a power
// of 1024, as it is for job schedulers.
func ParseSize(text string) (size Size, ok bool) {
	parts := sizePattern().FindStringSubmatch(strings.ToUpper(text))
	if parts == nil {
		return 0, false
	}
	number, err := strconv.ParseFloat(parts[1], 64)
	kib := number * float64(int64(1)<<(10*strings.Index(sizeUnits, parts[2])))
	if err != nil || kib < 1 || kib > 1<<50 {
		return 0, false
	}
	return Size(kib) << 10, true
}

// String returns s in the largest unit that divides it.
func (s Size) String() string {
	number, unit := int64(s>>10), 0
	for ; number%1024 == 0 && unit < len(sizeUnits)-1; unit++ {
		number /= 1024
	}
	return strconv.FormatInt(number, 10) + sizeUnits[unit:unit+1] + "iB"
}

// Value returns s as the value of an option.
func (s *Size) Value() option.Value {
	return option.Checked(s, option.String, `a size above 0 with its unit, such as "500M" or "4G"`, ParseSize, Size.String)
}
