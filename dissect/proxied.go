package dissect

import (
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
)

// proxiedMessages is Messages for an interface with proxies. Any of them may answer
// by itself, so each sighting is placed between the nodes that its packet names.
func (r *reader) proxiedMessages(sightings []correlate.Sighting, findings []Finding, from, to Endpoint, proxy model.Role, limit int) ([]Message, error) {
	messages, digests := []Message{}, []uint32{}
	for _, sighting := range sightings {
		if sighting.Role == correlate.Part {
			continue
		}
		if len(messages) == limit {
			break
		}
		m, seen, err := r.message(sighting, findings)
		if err != nil {
			return nil, err
		}
		if m.From, m.To = from, to; !sighting.Forward {
			m.From, m.To = to, from
		}
		// Where the packet has no addresses, or all nodes share one, the ends are all that is known.
		if r.From.Host != r.To.Host {
			m.From, m.To = endOrProxy(m.From, r.From.Addr().String(), proxy), endOrProxy(m.To, r.To.Addr().String(), proxy)
		}
		if sighting.Role == correlate.Relayed {
			if earlier := passedOn(messages, digests, &m, &seen); earlier != nil {
				earlier.Relay, earlier.To = &Relay{m.From, m.Frame, m.Time}, m.To
				continue
			}
			if m.Components = []Component{}; seen.Resent {
				m.Name += ", again"
			}
		}
		messages, digests = append(messages, m), append(digests, seen.Digest)
	}
	return messages, nil
}

func endOrProxy(end Endpoint, address string, proxy model.Role) Endpoint {
	if end.Address == address {
		return end
	}
	return Endpoint{Role: proxy.String(), Address: address}
}

// passedOn gives the earlier message that m is the very next hop of, or nil.
func passedOn(messages []Message, digests []uint32, m *Message, seen *model.Message) *Message {
	for i, digest := range slices.Backward(digests) {
		if earlier := &messages[i]; digest == seen.Digest && !seen.Resent && earlier.Relay == nil && earlier.To == m.From {
			return earlier
		}
	}
	return nil
}
