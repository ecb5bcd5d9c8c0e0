package aiger_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/headway-hw/headway/aiger"
)

// Read a file in which synthesis has removed one bit of a register.
func Example() {
	const file = `aag 3 1 2 0 0
2
4 2
6 4
i0 enable
l0 count[0]
l1 count[2]
`
	n, err := aiger.Read(strings.NewReader(file), "counter.aag")
	if err != nil {
		log.Fatal(err)
	}
	for _, word := range n.Words() {
		fmt.Println(word.Name, "width", len(word.Bits), "missing", word.Gaps())
	}
	// Output:
	// enable width 1 missing []
	// count width 3 missing [1]
}
