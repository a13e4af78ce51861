package reconsider

import (
	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/codec"
)

// Checkpoint saves the reads, or restores them into an empty support.
func (s *Support) Checkpoint(k *beliefs.Checkpoint) {
	reads := s.reads
	codec.List(k.Codec, &reads, func(at **Read) {
		if k.Reading() {
			*at = &Read{}
		}
		r := *at
		k.Pos(&r.Source)
		codec.Int(k.Codec, &r.Step)
		codec.Int(k.Codec, &r.Moment)
		k.Query(&r.query)
		k.Values(&r.frame)
		k.Plan(k.Agent, &r.rival)
		k.Bools(&r.absent, &r.written)
		k.Watches(&r.watches, r)
		k.Watches(&r.assumed, nil)
		if codec.Pointer(k.Codec, &r.revoked) {
			k.Cause(r.revoked)
		}
		if k.Reading() {
			s.add(r)
		}
	})
}
