package reconsider

import (
	"slices"

	"github.com/bdinode/bdinode/internal/beliefs"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// aj is Assumption Justification: an assumption rests on its own context, and is retracted alone.
// A plan's own assumptions can then change behind its back, so a read also remembers what it saw of them.
var aj = policy{starting: true, growing: true, justifies: true, basis: matchedFacts{}}

// Justifies reports whether the reads of a `given` belong to its assumption, and not to the subtask.
func (m *Monitor) Justifies() bool { return m.policy.justifies }

// watchAssumed gives the watches no owner: a plan that revises its assumptions loses nothing by it.
func (m *Monitor) watchAssumed(guards []beliefs.Guard, site *Site) (watches []*beliefs.Watch) {
	if !m.policy.justifies || site.Own == nil {
		return nil
	}
	for _, guard := range guards {
		if guard.Assumes(site.Own) {
			watches = append(watches, m.store.Watch(guard, nil))
		}
	}
	return watches
}

func (m *Monitor) unwatchAssumed(r *Read) {
	for _, w := range r.assumed {
		m.store.Unwatch(w)
	}
	r.assumed = nil
}

// Assumes reports whether the read saw any of its plan's own assumptions.
func (r *Read) Assumes() bool { return len(r.assumed) > 0 }

// Used returns the key of each assumption of own that the read matched.
func (r *Read) Used(own *beliefs.Scope) (keys [][]term.Value) {
	for _, w := range r.assumed {
		if relation := w.Guard.OwnFact(own); relation != nil {
			keys = append(keys, beliefs.Key(relation, w.Guard.Inputs))
		}
	}
	return keys
}

// Confirm reports whether what the read saw of own's assumptions is so now. If it is, the read counts them as they are now.
func (m *Monitor) Confirm(r *Read, own *beliefs.Scope) bool {
	if slices.ContainsFunc(r.assumed, func(w *beliefs.Watch) bool { return !w.Holds() }) {
		return false
	}
	for _, live := range r.assumed {
		i := slices.IndexFunc(r.watches, func(w *beliefs.Watch) bool {
			return w.Guard.Query == live.Guard.Query && slices.EqualFunc(w.Guard.Inputs, live.Guard.Inputs, term.Equal)
		})
		if i >= 0 {
			guard := live.Guard
			guard.Scope = m.store.Freeze([]beliefs.Guard{guard}, own)
			m.store.Unwatch(r.watches[i])
			r.watches[i] = m.store.Watch(guard, r)
			m.store.Release(guard.Scope)
		}
	}
	return true
}

// Revoke makes a read lost for good, as an assumption that it saw was retracted. It returns the owner of its support.
func (r *Read) Revoke(cause cycle.Cause) (owner any) {
	r.revoked = &cause
	return r.Notice()
}
