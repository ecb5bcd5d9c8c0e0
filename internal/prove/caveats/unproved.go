package caveats

import (
	"context"

	"github.com/headway-hw/headway/internal/engine"
	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
)

// Vacuity says whether a proof of the problem would speak of any run, where there is no proof yet.
func (s Search) Vacuity(ctx context.Context) result.Vacuity {
	return s.vacuity(ctx, &cert.Certificate{Ranking: engine.OneRank()}, false).finding
}
