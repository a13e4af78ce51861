package bdi

import "github.com/bdinode/bdinode/internal/cycle"

// Ask answers a question from root beliefs as the latest cycle left them, without running another.
func (c *Core) Ask(question cycle.Question) cycle.Answer { return c.answer(question) }
