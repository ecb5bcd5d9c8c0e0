package sat

// clauseRef is the offset of a clause in the arena. Later clauses have greater
// offsets.
type clauseRef uint32

const noClause = ^clauseRef(0)

// The words of a clause's header. The literals follow, the watched two first.
const (
	sizeWord   = 0
	metaWord   = 1
	resumeWord = 2 // where the last search for a new watch ended
	headerSize = 3
)

// meta packs a clause's flags, its lives and its glue.
type meta uint32

const (
	learnt meta = 1 << iota
	garbage
	vivified

	livesShift      = 3
	livesMask  meta = 31 << livesShift
	glueShift       = 8
	maxGlue         = 1<<24 - 1
)

// Learnt clauses fall into three tiers by glue: the number of decision levels
// among their literals.
const (
	coreGlue = 2
	midGlue  = 6
)

func (m meta) glue() int { return int(m >> glueShift) }

// lives is the number of reductions that the clause is safe from.
func (m meta) lives() int { return int(m & livesMask >> livesShift) }

func (m meta) aged() meta { return m - 1<<livesShift }

// used returns m with that glue and all the lives of its tier.
func (m meta) used(glue int) meta {
	lives := meta(1)
	switch {
	case glue <= coreGlue:
		lives = 31
	case glue <= midGlue:
		lives = 2
	}
	return m&(learnt|vivified) | lives<<livesShift | meta(min(glue, maxGlue))<<glueShift
}

// arena holds all clauses of two or more literals, one after another.
type arena struct {
	words []Lit
	waste int // words of garbage clauses
}

func (a *arena) end() clauseRef { return clauseRef(len(a.words)) }

func (a *arena) next(c clauseRef) clauseRef {
	return c + headerSize + clauseRef(a.words[c+sizeWord])
}

func (a *arena) lits(c clauseRef) []Lit { return a.words[c+headerSize : a.next(c)] }

func (a *arena) meta(c clauseRef) meta { return meta(a.words[c+metaWord]) }

func (a *arena) setMeta(c clauseRef, m meta) { a.words[c+metaWord] = Lit(m) }

func (a *arena) add(lits []Lit, m meta) clauseRef {
	c := a.end()
	if uint64(c)+uint64(headerSize+len(lits)) >= 1<<31 {
		panic("sat: too many clauses")
	}
	a.words = append(reserve(a.words, headerSize+len(lits)), Lit(len(lits)), Lit(m), 2)
	a.words = append(a.words, lits...)
	return c
}
