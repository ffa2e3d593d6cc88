package pass

import (
	"slices"

	"starhash/dissect/internal/coding"
)

// Proof is a list of the PDUs that some knowledge rests on. Lists share their tails.
type Proof struct {
	Ref
	Next, Also *Proof
}

// Walk visits each PDU of the list that is not in seen yet.
func (p *Proof) Walk(seen map[*Proof]bool, visit func(Ref)) {
	for todo := []*Proof{p}; len(todo) > 0; {
		p, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if p == nil || seen[p] {
			continue
		}
		seen[p] = true
		if p.Frame != 0 {
			visit(p.Ref)
		}
		todo = append(todo, p.Next, p.Also)
	}
}

// ProofFrom puts the unit at hand, with its earlier parts, before a list.
func (cx *Context) ProofFrom(list *Proof) *Proof {
	if !cx.State.Proving || list != nil && list.Ref == cx.Here() {
		return list
	}
	for _, part := range cx.Parts {
		list = &Proof{Ref: part, Next: list}
	}
	return &Proof{Ref: cx.Here(), Next: list}
}

// Prove notes that the unit at hand is needed to understand the connection.
func (cx *Context) Prove(conn *Conn) { conn.Proof = cx.ProofFrom(conn.Proof) }

// Unfinished visits what a capture that goes on from here must begin with: the
// segments held, the set-up of connections in use, and the latest proof of
// each recent subscriber's TMSI.
func (s *State) Unfinished(seen map[*Proof]bool, visit func(Ref)) {
	const identityBudget = 20_000
	for a := range s.assemblies.list.All {
		for _, part := range a.room.parts {
			visit(part)
		}
	}
	split := s.created % max(len(s.recent), 1)
	proven := map[coding.Digits]bool{}
	for _, conn := range slices.Backward(slices.Concat(s.recent[split:], s.recent[:split])) {
		if conn.TMSI != 0 && conn.IMSI != 0 && !proven[conn.IMSI] && len(seen) < identityBudget {
			proven[conn.IMSI] = true
			s.imsis.Get(conn.TMSI).Proof.Walk(seen, visit)
		}
		if !conn.Released {
			conn.Proof.Walk(seen, visit)
		}
	}
}
