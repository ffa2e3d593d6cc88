package dissect

import (
	"cmp"
	"context"
	"maps"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
	"starhash/internal/screen"
)

// judgedScreens remembers which screens are public, because a rare one takes a look at every transaction.
type judgedScreens struct {
	lock sync.Mutex
	// frames is how many the capture had. With more, a screen may have become public.
	frames int
	public map[screen.Screen]bool
}

// publicScreens tells which of the screens are public, judged on the whole capture.
func (c *Capture) publicScreens(ctx context.Context, screens []screen.Screen) (map[screen.Screen]bool, error) {
	const mostRemembered = 4096
	summary, judged := c.Summary(), &c.screens
	judged.lock.Lock()
	defer judged.lock.Unlock()
	if judged.public == nil || judged.frames != summary.Frames || len(judged.public) > mostRemembered {
		judged.frames, judged.public = summary.Frames, map[screen.Screen]bool{}
	}
	public, undecided := map[screen.Screen]bool{}, map[screen.Screen]*screen.Audience{}
	for _, s := range screens {
		isPublic, known := judged.public[s]
		public[s] = isPublic
		if !known {
			undecided[s] = new(screen.Audience)
		}
	}
	census := census{capture: c, undecided: undecided, public: public}
	if err := census.take(ctx, summary.Transactions); err != nil {
		return nil, err
	}
	maps.Copy(judged.public, public)
	return public, nil
}

// census counts who was sent some screens, and moves each to public as soon as it is.
type census struct {
	capture   *Capture
	undecided map[screen.Screen]*screen.Audience
	public    map[screen.Screen]bool
}

func (c *census) take(ctx context.Context, transactions int) error {
	// A live capture goes on between two batches.
	const batch = 1024
	for from := 0; from < transactions && len(c.undecided) > 0; from += batch {
		if err := ctx.Err(); err != nil {
			return err
		}
		c.countRange(from, min(from+batch, transactions))
	}
	return nil
}

func (c *census) countRange(from, to int) {
	// With more screens than this, peeking costs as much as reading.
	const mostToPeekFor = 16
	var few []string
	if len(c.undecided) <= mostToPeekFor {
		for s := range c.undecided {
			few = append(few, string(s))
		}
	}
	c.capture.lock.RLock()
	defer c.capture.lock.RUnlock()
	peeker := c.capture.index.NewPeeker()
	for position := from; position < to; position++ {
		if few != nil && !peeker.MaySpell(position, few) {
			continue
		}
		if t := c.capture.at(position); t != nil {
			c.count(t)
		}
	}
}

func (c *census) count(t *correlate.Transaction) {
	for i := range t.Operations {
		o := &t.Operations[i]
		text := screen.Sent(o.Name(), o.Invoke.Text, o.Reply.Text)
		s := screen.Of(text)
		audience := c.undecided[s]
		if text == "" || audience == nil {
			continue
		}
		audience.Add(subscriberOfFlow(t))
		if audience.Public() {
			c.public[s] = true
			delete(c.undecided, s)
		}
	}
}

func subscriberOfFlow(t *correlate.Transaction) (imsi, number string) {
	known := model.Identity{IMSI: t.IMSI, MSISDN: t.MSISDN}
	for _, leg := range t.Legs {
		known.IMSI = cmp.Or(known.IMSI, leg.IMSI)
		known.MSISDN = cmp.Or(known.MSISDN, leg.MSISDN)
	}
	return known.IMSI.String(), known.MSISDN.String()
}
