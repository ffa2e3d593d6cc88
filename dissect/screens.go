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
	for position := 0; position < summary.Transactions && len(undecided) > 0; position++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.eachScreenSent(position, func(s screen.Screen, t *correlate.Transaction) {
			audience := undecided[s]
			if audience == nil {
				return
			}
			audience.Add(subscriberOfFlow(t))
			if audience.Public() {
				public[s] = true
				delete(undecided, s)
			}
		})
	}
	maps.Copy(judged.public, public)
	return public, nil
}

// eachScreenSent visits what the network sent in the transaction at a position.
func (c *Capture) eachScreenSent(position int, visit func(screen.Screen, *correlate.Transaction)) {
	c.lock.RLock()
	defer c.lock.RUnlock()
	t := c.at(position)
	if t == nil {
		return
	}
	for i := range t.Operations {
		o := &t.Operations[i]
		if text := screen.Sent(o.Name(), o.Invoke.Text, o.Reply.Text); text != "" {
			visit(screen.Of(text), t)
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
