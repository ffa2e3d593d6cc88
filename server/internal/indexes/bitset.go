package indexes

import "math/bits"

// bitset is a set of small numbers that can be counted and paged through.
type bitset struct {
	words []uint64
	count int
}

func (s *bitset) has(n int) bool { return n/64 < len(s.words) && s.words[n/64]>>(n%64)&1 != 0 }

func (s *bitset) set(n int, member bool) {
	if s.has(n) == member {
		return
	}
	s.words = append(s.words, make([]uint64, max(n/64+1-len(s.words), 0))...)
	if s.words[n/64] ^= 1 << (n % 64); member {
		s.count++
	} else {
		s.count--
	}
}

// rank counts the members below n.
func (s *bitset) rank(n int) (below int) {
	for i, word := range s.words[:min(n/64+1, len(s.words))] {
		if i == n/64 {
			word &= 1<<(n%64) - 1
		}
		below += bits.OnesCount64(word)
	}
	return below
}

// page gives at most limit members in order, after skipping offset of them.
func (s *bitset) page(offset, limit int) (members []int) {
	for i := 0; i < len(s.words) && len(members) < limit; i++ {
		word := s.words[i]
		if count := bits.OnesCount64(word); count <= offset {
			offset -= count
			continue
		}
		for ; word != 0 && len(members) < limit; word &= word - 1 {
			if offset--; offset < 0 {
				members = append(members, 64*i+bits.TrailingZeros64(word))
			}
		}
		offset = 0
	}
	return members
}
