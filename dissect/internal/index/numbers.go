package index

import (
	"bytes"
	"slices"
	"sync"

	"starhash/dissect/internal/correlate"
)

// People search for any part of an IMSI or a number. So the table Numbers holds the long runs of digits of
// each transaction and each frame as plain text, which one fast scan searches. That gives candidates, and
// only those are put to the filter. A line is some runs with commas between them, a mark, and whose they are.
const (
	// ShortestSearch is the least count of digits that the table can be searched for.
	ShortestSearch = 5

	ofTransaction, ofFrame = 't', 'f'
	// ownerSize octets of seven bits each follow the mark. They have their top bit set, so none is a digit.
	ownerSize = 5
	// longestLine keeps every line within one page.
	longestLine = 4096
)

// AppendRuns adds the runs of digits in a text that are long enough to be searched for, unless the line has them.
func AppendRuns[Text string | []byte](line []byte, text Text) []byte {
	for start, end := 0, 0; start < len(text); start = end + 1 {
		for end = start; end < len(text) && text[end]-'0' <= 9; {
			end++
		}
		if before := len(line); end-start >= ShortestSearch {
			if line = append(append(line, text[start:end]...), ','); bytes.Contains(line[:before], line[before:]) {
				line = line[:before]
			}
		}
	}
	return line
}

// AddFrameNumbers stores the runs that AppendRuns gathered from a frame's fields.
func (x *Index) AddFrameNumbers(number uint32, runs []byte) { x.addLines(runs, ofFrame, number) }

// addTransactionNumbers takes the other legs' runs too, since a number is searched for in the whole flow.
func (x *Index) addTransactionNumbers(t *correlate.Transaction) {
	var scratch [48]byte
	runs, legs := x.coder.Data[:0], t.Legs
	if legs == nil {
		legs = []*correlate.Transaction{t}
	}
	for _, leg := range legs {
		runs = AppendRuns(runs, leg.IMSI.Append(scratch[:0]))
		runs = AppendRuns(runs, leg.MSISDN.Append(scratch[:0]))
		runs = AppendRuns(runs, leg.TMSI.Append(scratch[:0]))
		runs = AppendRuns(runs, leg.From.AppendAddress(scratch[:0]))
		runs = AppendRuns(runs, leg.To.AppendAddress(scratch[:0]))
		runs = AppendRuns(AppendRuns(runs, leg.MMI), leg.Party)
		for i := range leg.Operations {
			if len(runs) > longestLine {
				x.addLines(runs, ofTransaction, t.Position)
				runs = runs[:0]
			}
			o := &leg.Operations[i]
			runs = AppendRuns(AppendRuns(runs, o.Invoke.Text), o.Reply.Text)
			runs = AppendRuns(AppendRuns(runs, o.Invoke.Phrase), o.Reply.Phrase)
		}
	}
	x.addLines(runs, ofTransaction, t.Position)
}

// LongestSearch is the most digits that the table can be searched for: a line that is cut repeats so many.
const LongestSearch = 64

func (x *Index) addLines(runs []byte, mark byte, owner uint32) {
	end := [1 + ownerSize]byte{mark}
	for i := range ownerSize {
		end[1+i] = 0x80 | byte(owner>>(7*i))
	}
	for len(runs) > 0 {
		line := runs[:min(len(runs), longestLine)]
		offset := x.Numbers.Size
		if left := pageSize - offset%pageSize; left < int64(len(line)+len(end)) {
			offset += left
		}
		x.pager.write(&x.Numbers, offset, line)
		x.pager.append(&x.Numbers, end[:])
		if len(line) == len(runs) {
			return
		}
		runs = runs[longestLine-LongestSearch:]
	}
}

// search holds the candidates for some digits, as far as the table has been scanned.
type search struct {
	digits  string
	scanned int64
	// positions and frames are sets of bits.
	positions, frames []uint64
}

// searches holds the latest ones, because a list asks for its matches a part at a time.
type searches struct {
	lock   sync.Mutex
	recent []*search
}

func set(bits *[]uint64, n uint32) {
	*bits = append(*bits, make([]uint64, max(int(n/64)+1-len(*bits), 0))...)
	(*bits)[n/64] |= 1 << (n % 64)
}

func has(bits []uint64, n int) bool { return n/64 < len(bits) && bits[n/64]>>(n%64)&1 != 0 }

// CandidateTransactions lists those from one position up to another that may hold the digits, themselves or in a frame.
func (x *Index) CandidateTransactions(digits string, from, to int) (positions []int) {
	x.searches.lock.Lock()
	defer x.searches.lock.Unlock()
	s := x.search(digits)
	for position := from; position < to; position++ {
		if x.mayHold(s, position) {
			positions = append(positions, position)
		}
	}
	return positions
}

// CandidateFrames lists those from one number up to another that may hold the digits, themselves or in a transaction.
func (x *Index) CandidateFrames(digits string, from, to int) (numbers []int) {
	x.searches.lock.Lock()
	defer x.searches.lock.Unlock()
	s := x.search(digits)
	var owners []uint32
	for number := from; number < to; number++ {
		owners = x.Owners(owners[:0], uint32(number))
		if has(s.frames, number) || slices.ContainsFunc(owners, func(position uint32) bool { return x.mayHold(s, int(position)) }) {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

func (x *Index) mayHold(s *search, position int) bool {
	return has(s.positions, position) || len(x.unsettled) > 0 && x.unsettled[uint32(position)] != nil
}

// search gives the candidates for digits, scanning whatever the table has gained since they were last asked for.
func (x *Index) search(digits string) *search {
	const mostSearches = 8
	recent := &x.searches.recent
	at := slices.IndexFunc(*recent, func(s *search) bool { return s.digits == digits })
	if at < 0 {
		*recent = append(slices.Clone((*recent)[max(len(*recent)-mostSearches+1, 0):]), &search{digits: digits})
		at = len(*recent) - 1
	}
	s := (*recent)[at]
	var page []byte
	for s.scanned < x.Numbers.Size {
		number := s.scanned / pageSize
		page = x.pager.copyPage(&x.Numbers, int(number), page)
		x.scanLines(s, page[min(int(s.scanned%pageSize), len(page)):])
		s.scanned = min((number+1)*pageSize, x.Numbers.Size)
	}
	return s
}

func (x *Index) scanLines(s *search, lines []byte) {
	for digits := []byte(s.digits); ; {
		found := bytes.Index(lines, digits)
		if found < 0 {
			return
		}
		lines = lines[found:]
		lines = lines[bytes.IndexAny(lines, string([]byte{ofTransaction, ofFrame})):]
		owner := uint32(0)
		for i, octet := range lines[1 : 1+ownerSize] {
			owner |= uint32(octet&0x7f) << (7 * i)
		}
		if lines[0] == ofTransaction {
			set(&s.positions, owner)
			continue
		}
		set(&s.frames, owner)
		for _, position := range x.Owners(nil, owner) {
			set(&s.positions, position)
		}
	}
}
