package dissect

import (
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
)

// Messages decodes a transaction's first messages, at most limit of them.
func (c *Capture) Messages(position, limit int) ([]Message, error) {
	c.lock.RLock()
	t := c.at(position)
	if t == nil {
		c.lock.RUnlock()
		return nil, ErrNotFound
	}
	sightings, findings, over := slices.Clone(t.Sightings), findingsOf(t), t.Interface
	from, to := endpoint(t.From), endpoint(t.To)
	c.lock.RUnlock()

	r := c.newReader(everyField())
	if over.Proxy != model.SomeNode {
		messages, err := r.proxiedMessages(sightings, findings, from, to, over.Proxy, limit)
		return c.options.namer().messages(messages), err
	}
	messages, digests := []Message{}, []uint32{}
	for _, sighting := range sightings {
		if sighting.Role == correlate.Part {
			continue
		}
		if sighting.Role == correlate.Whole && len(messages) == limit {
			break
		}
		m, seen, err := r.message(sighting, findings)
		if err != nil {
			return nil, err
		}
		if sighting.Role == correlate.Whole {
			if m.From, m.To = from, to; !sighting.Forward {
				m.From, m.To = to, from
			}
			messages, digests = append(messages, m), append(digests, seen.Digest)
			continue
		}
		for i := len(messages) - 1; i >= max(len(messages)-4, 0); i-- {
			if digests[i] == seen.Digest && messages[i].Relay == nil {
				messages[i].Relay = &Relay{Endpoint{Role: model.STP.String()}, m.Frame, m.Time}
				r.nameRelay(&messages[i], over)
				break
			}
		}
	}
	return c.options.namer().messages(messages), nil
}

// nameRelay uses the frame at hand, in which the relay sent the message on.
func (r *reader) nameRelay(m *Message, over *model.Interface) {
	if !r.From.Addr().IsValid() {
		return
	}
	if m.Relay.Via.Address = r.From.Addr().String(); over.Beyond == model.SomeNode {
		return
	}
	// Here the relay is itself an end of the transaction, as the HLR is before an external USSD server.
	if beyond := (Endpoint{Role: over.Beyond.String()}); m.To.Role == over.Roles[1].String() {
		m.Relay.Via, m.To = m.To, beyond
	} else {
		m.Relay.Via, m.From = m.From, beyond
	}
}

func (r *reader) message(sighting correlate.Sighting, findings []Finding) (m Message, seen model.Message, err error) {
	r.OnMessage = func(delivered *model.Message) {
		if r.Unit == sighting.Unit {
			seen = *delivered
			seen.Components = slices.Clone(seen.Components)
		}
	}
	if err := r.decode(sighting.Frame); err != nil {
		return m, seen, err
	}
	m = Message{Frame: int(sighting.Frame), Time: utc(r.Time), Name: seen.Name}
	here := slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return f.Frame != m.Frame })
	var nodes []*Node
	if !r.panics.guard(sighting.Frame, func() { _, nodes = buildTree(r.Items, here) }) {
		return m, seen, nil
	}
	for i, item := range r.Items {
		if item.Depth == 0 && item.Unit == sighting.Unit {
			m.Tree = append(m.Tree, nodes[i])
		}
	}
	m.Components = components(seen.Components, nodes)
	if cause := seen.Cause; cause.Protocol != "" {
		m.Cause = &Cause{cause.Protocol, cause.Value, cause.Name, cause.Diagnostic}
	}
	return m, seen, nil
}
