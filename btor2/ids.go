package btor2

// idTable finds the node of an id. Ids mostly count up in small steps, but they
// may be any numbers in any order.
type idTable struct {
	dense  []ref
	sparse map[int64]ref
}

func (t *idTable) add(id int64, r ref) {
	if id > 4*int64(r)+1024 {
		if t.sparse == nil {
			t.sparse = map[int64]ref{}
		}
		t.sparse[id] = r
		return
	}
	for int64(len(t.dense)) <= id {
		t.dense = append(t.dense, 0)
	}
	t.dense[id] = r
}

func (t *idTable) find(id int64) ref {
	if id < int64(len(t.dense)) && t.dense[id] != 0 {
		return t.dense[id]
	}
	return t.sparse[id]
}

// extends reports whether some id is stump with more digits after it.
func (t *idTable) extends(stump int64) bool {
	begins := func(id int64) bool {
		for id /= 10; id > stump; {
			id /= 10
		}
		return id == stump && stump > 0
	}
	for id, r := range t.dense {
		if r != 0 && begins(int64(id)) {
			return true
		}
	}
	for id := range t.sparse {
		if begins(id) {
			return true
		}
	}
	return false
}
