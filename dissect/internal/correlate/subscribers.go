package correlate

import (
	"iter"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/digest"
)

// A transaction is filed twice, since one leg may name its subscriber by IMSI and the next only by number.
const (
	byIdentity = iota
	byNumber
	filingCount
)

// mostCandidates bounds the earlier transactions of a subscriber that a new one is held against.
const mostCandidates = 16

// filing is a transaction's place in the list of its subscriber's, which runs from the newest back.
type filing struct {
	// key is 0 if it is not filed.
	key      uint64
	previous *Transaction
}

// subscribers holds the newest unsettled transaction under each key.
type subscribers struct {
	newest [filingCount]container.Map[uint64, *Transaction]
}

func subscriberKeys(t *Transaction) (keys [filingCount]uint64) {
	if keys[byIdentity] = uint64(t.IMSI); t.IMSI == 0 && t.TMSI != 0 {
		keys[byIdentity] = digest.Mix(1, uint64(t.TMSI))
	}
	if t.MSISDN != 0 {
		keys[byNumber] = 1 + t.MSISDN.Ending()
	}
	return keys
}

func (s *subscribers) fileUnder(t *Transaction, by int, key uint64) {
	s.remove(t, by)
	t.state.filings[by] = filing{key, s.newest[by].Get(key)}
	s.newest[by].Put(key, t)
}

// earlier gives the transactions that were filed under the same key before t, the newest first.
func earlier(t *Transaction, by int) iter.Seq[*Transaction] {
	return func(yield func(*Transaction) bool) {
		other := t.state.filings[by].previous
		for count := 0; other != nil && count < mostCandidates && yield(other); count++ {
			other = other.state.filings[by].previous
		}
	}
}

func (s *subscribers) unfile(t *Transaction) {
	for by := range filingCount {
		s.remove(t, by)
	}
}

func (s *subscribers) remove(t *Transaction, by int) {
	own := t.state.filings[by]
	if own.key == 0 {
		return
	}
	switch newer := s.newest[by].Get(own.key); newer {
	case t:
		s.newest[by].Put(own.key, own.previous)
	default:
		link := &newer.state.filings[by]
		for count := 0; link.previous != t; link, count = &link.previous.state.filings[by], count+1 {
			// Searching a long list would cost more than forgetting its older part.
			if count == mostCandidates {
				for old := link.previous; old != nil; old = old.state.filings[by].previous {
					old.state.filings[by].key = 0
				}
				link.previous = nil
				return
			}
		}
		link.previous = own.previous
	}
	t.state.filings[by] = filing{}
}
