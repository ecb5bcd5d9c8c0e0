package btor2_test

import (
	"fmt"
	"strings"

	"github.com/headway-hw/headway/btor2"
)

func ExampleRead() {
	const counter = `
1 sort bitvec 1
2 sort bitvec 4
3 zero 2
4 state 2 count
5 init 2 4 3
6 inc 2 4
7 next 2 4 6
8 redand 1 4
9 bad 8 full
`
	model, err := btor2.Read(strings.NewReader(counter), "counter.btor2")
	if err != nil {
		fmt.Println(err)
		return
	}
	n := model.Netlist
	fmt.Println("count has", len(n.Lookup("count")[0].Bits), "bits; the bad state is", n.Bad[0].Name)

	_, err = btor2.Read(strings.NewReader(counter+"10 bad 42\n"), "counter.btor2")
	fmt.Println(err)
	// Output:
	// count has 4 bits; the bad state is full
	// counter.btor2:11: operand 42 is not defined yet
}
