package patrol

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"time"
)

const (
	meanArrival  = 20 * time.Second // from one group of contacts to the next
	largestGroup = 3
	groupSpread  = 80 // metres either way
)

// contact is something to be photographed, such as a boat.
type contact struct {
	Pose
	id           string
	leaves       time.Duration
	photographed bool
}

// traffic is the contacts. Nothing that a drone does draws on its random
// numbers, so one seed gives every agent the same contacts.
type traffic struct {
	random   *rand.Rand
	contacts []*contact
	appeared int
	next     time.Duration
}

func newTraffic(random *rand.Rand) traffic { return traffic{random: random} }

func (t *traffic) advance(now time.Duration) {
	t.contacts = slices.DeleteFunc(t.contacts, func(c *contact) bool { return now >= c.leaves })
	for _, c := range t.contacts {
		c.Heading += t.random.NormFloat64()
		c.fly()
	}
	if now >= t.next {
		t.addGroup(now)
		t.next = now + time.Duration(t.random.ExpFloat64()*float64(meanArrival))
	}
}

func (t *traffic) addGroup(now time.Duration) {
	centre := Point{between(t.random, SouthWest.X, NorthEast.X), between(t.random, SouthWest.Y, NorthEast.Y)}
	for range 1 + t.random.IntN(largestGroup) {
		t.appeared++
		c := &contact{id: "c" + strconv.Itoa(t.appeared)}
		c.X = centre.X + between(t.random, -groupSpread, groupSpread)
		c.Y = centre.Y + between(t.random, -groupSpread, groupSpread)
		c.Heading, c.Speed = between(t.random, 0, 360), between(t.random, 1, 3)
		c.leaves = now + time.Duration(between(t.random, 20, 90)*float64(time.Second))
		t.contacts = append(t.contacts, c)
	}
}

// find returns a contact that is there and has not been photographed, or nil.
func (t *traffic) find(id string) *contact {
	for _, c := range t.contacts {
		if c.id == id && !c.photographed {
			return c
		}
	}
	return nil
}
