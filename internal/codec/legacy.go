package codec

import (
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/term"
)

// Legacy writes or reads what a core takes over.
func (c *Codec) Legacy(l *cycle.Legacy) {
	List(c, &l.Memory, func(r *cycle.Remembered) {
		Text(c, &r.Name)
		List(c, &r.Facts, c.Values)
	})
	List(c, &l.Debts, c.Debt)
	List(c, &l.Stopping, func(o *cycle.Orphan) {
		Uint(c, &o.ID)
		c.Fact(&o.Action)
	})
	Uint(c, &l.Counts.Calls)
	Uint(c, &l.Counts.Nodes)
	Uint(c, &l.Counts.Events)
}

// Debt writes or reads the cleanup that a plan owes.
func (c *Codec) Debt(d *cycle.Debt) {
	Uint(c, &d.ID)
	Uint(c, &d.Outer)
	if List(c, &d.Plans, c.planState); c.reading && len(d.Plans) == 0 {
		c.Failf("cleanup is owed by no plan")
	}
	c.Bools(&d.Finally, &d.Succeeded)
	List(c, &d.Done, func(step *string) { Text(c, step) })
}

func (c *Codec) planState(p *cycle.PlanState) {
	c.Fact(&p.Goal)
	Text(c, &p.Name)
	Int(c, &p.Index)
	Text(c, &p.When)
	Text(c, &p.Cleanup)
	c.Value(&p.Failure)
	List(c, &p.Bindings, func(binding *term.Field) {
		Text(c, &binding.Name)
		c.Value(&binding.Value)
	})
	List(c, &p.Assumptions, c.Fact)
}
