package prove

import (
	"context"
	"slices"
	"sync"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/prove/rehint"
)

// mostLore is how many conditions are kept, the newest.
const mostLore = 2000

// Lore holds the invariants of the proofs about one design, for its other properties. They may have
// other assumptions, so each proves again what it takes. The zero Lore is empty and ready.
type Lore struct {
	mutex      sync.Mutex
	conditions []string
}

// Sharing returns o for the properties that share l.
func (o Options) Sharing(l *Lore) Options {
	o.lore = l
	return o
}

func (l *Lore) add(c *cert.Certificate) {
	if l == nil || c == nil {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	own := c.Invariant[:min(len(c.Invariant), mostLore)]
	isOwn := map[string]bool{}
	for _, text := range own {
		isOwn[text] = true
	}
	all := slices.Concat(own, slices.DeleteFunc(slices.Clone(l.conditions), func(text string) bool { return isOwn[text] }))
	l.conditions = all[:min(len(all), mostLore)]
}

func (l *Lore) all() []string {
	if l == nil {
		return nil
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.conditions
}

// recall posts those of the conditions that are invariants of p too.
func recall(ctx context.Context, p *engine.Problem, conditions []string) {
	if kept, gates := rehint.Recalled(ctx, p.Hinted().Goal, conditions, p.Solver); len(kept) > 0 {
		p.Board.PostGates(kept, gates)
	}
}
