package designs_test

import (
	"fmt"
	"io/fs"
	"log"

	"github.com/headway-hw/headway/designs"
)

func Example() {
	names, err := fs.Glob(designs.Files, "gcd/*.aig")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(names)
	// Output: [gcd/gcd.aig gcd/gcd_broken.aig]
}
