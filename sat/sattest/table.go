package sattest

const (
	maxInputs = 10
	rows      = 1 << maxInputs
)

// table is a truth table. In row r, input i has the value of bit i of r.
type table [rows / 64]uint64

func everyRow() table { return table{}.not() }

func inputTable(i int) (t table) {
	for r := range rows {
		if r>>i&1 == 1 {
			t[r/64] |= 1 << (r % 64)
		}
	}
	return t
}

func (t table) not() table {
	for i := range t {
		t[i] = ^t[i]
	}
	return t
}

func (t table) notIf(c bool) table {
	if c {
		return t.not()
	}
	return t
}

func (t table) and(u table) table {
	for i := range t {
		t[i] &= u[i]
	}
	return t
}

func (t table) or(u table) table { return t.not().and(u.not()).not() }

func (t table) empty() bool { return t == table{} }
