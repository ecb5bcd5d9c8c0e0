package result

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
)

// ShardOf returns s with the digest of plan, which must be plain data, as its Plan.
// For no shard it returns nil.
func ShardOf[P any](s *Shard, plan *P) *Shard {
	if s == nil {
		return nil
	}
	digest := sha256.New()
	if err := json.NewEncoder(digest).Encode(plan); err != nil {
		panic(fmt.Sprintf("a plan is not plain data: %v", err))
	}
	return &Shard{Index: s.Index, Count: s.Count, Plan: fmt.Sprintf("%x", digest.Sum(nil)[:8])}
}
