package reassembly

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/model"
)

// testFrame counts a new frame for each segment that it is asked about.
type testFrame struct {
	clock    container.Clock
	pool     Pool
	number   uint32
	cutShort bool
}

func newFrame() *testFrame { return &testFrame{pool: Pool{Losses: map[model.Loss]int{}}} }

func (f *testFrame) Clock() *container.Clock { return &f.clock }

func (f *testFrame) Pool() *Pool { return &f.pool }

func (f *testFrame) KnownTail() (uint32, bool) { return 0, false }

func (f *testFrame) CutShort() bool { return f.cutShort }

func (f *testFrame) Origin([]byte) (model.Ref, uint32, []model.Ref) {
	f.number++
	return model.Ref{Frame: f.number}, 0, nil
}

func (f *testFrame) expectLosses(t *testing.T, want map[model.Loss]int) {
	t.Helper()
	if !maps.Equal(f.pool.Losses, want) {
		t.Errorf("losses: %v, want %v", f.pool.Losses, want)
	}
}

// letter is one of the three segments of "abc", whose positions wrap around.
func letter(i int) Segment {
	return Segment{Position: uint32(i) - 1, Span: 1, First: i == 0, Last: i == 2, Data: []byte{'a' + byte(i)}}
}

func TestSegmentsJoinInAnyOrder(t *testing.T) {
	t.Parallel()
	for _, order := range [][]int{{0, 1, 2}, {2, 1, 0}, {2, 0, 1}, {1, 1, 0, 0, 2}} {
		f, a := newFrame(), new(Assembly)
		for n, i := range order {
			if joined := a.Add(f, letter(i)); (joined != nil) != (n == len(order)-1) || joined != nil && (string(joined.Data) != "abc" || len(joined.Parts) != 2) {
				t.Errorf("%v gives %+v at step %d", order, joined, n)
			}
		}
		if !a.Empty() || f.pool.weight != 0 {
			t.Errorf("%v leaves a weight of %d", order, f.pool.weight)
		}
	}
}

func TestAMessageEndsWhereASegmentWasCutShort(t *testing.T) {
	t.Parallel()
	f, a := newFrame(), new(Assembly)
	var joined *Joined
	for i := range 3 {
		f.cutShort = i == 1
		joined = a.Add(f, letter(i))
	}
	if string(joined.Data) != "ab" || !joined.CutShort {
		t.Errorf("got %+v", joined)
	}
}

func TestKeysKeepMessagesApart(t *testing.T) {
	t.Parallel()
	f := newFrame()
	var all Assemblies
	all.Append(f, 1, []byte("a"), false)
	all.Append(f, 2, []byte("x"), false)
	if joined := all.Append(f, 1, []byte("b"), true); string(joined.Data) != "ab" || all.Holds(1) || !all.Holds(2) {
		t.Errorf("got %+v", joined)
	}
}

func TestWhatIsHeldIsBounded(t *testing.T) {
	t.Parallel()
	f := newFrame()
	var old, long Assembly
	old.Append(f, []byte("a"), false)
	if f.pool.Expire(assemblyLife); old.Empty() {
		t.Error("a message is dropped before its time")
	}
	f.pool.Expire(assemblyLife + 1)
	for range maxSegments + 1 {
		long.Append(f, []byte("a"), false)
	}
	f.expectLosses(t, map[model.Loss]int{model.LostIncomplete: 1, model.LostOversize: 1})
	many, large := make([]Assembly, maxHeldBytes/maxMessage+9), make([]byte, maxMessage)
	for i := range many {
		many[i].Append(f, large, false)
	}
	if f.pool.weight > maxHeldBytes || !many[0].Empty() || many[len(many)-1].Empty() {
		t.Errorf("the pool weighs %d, or has not dropped the oldest", f.pool.weight)
	}
}

// brackets is the Framer of messages such as "<abc>".
type brackets struct{}

func (brackets) Size(b []byte) int {
	if end := bytes.IndexByte(b, '>'); end >= 0 {
		return end + 1
	}
	return len(b) + 1
}

func (brackets) Fit(b []byte) Fit {
	switch {
	case len(b) > 0 && b[0] != '<':
		return Broken
	case len(b) > 0 && b[len(b)-1] != '>':
		return Partial
	}
	return Exact
}

func (brackets) Resync(b []byte) int { return bytes.IndexByte(append(bytes.Clone(b), '<'), '<') }

// follow gives the messages in the ranges of a stream, which arrive in that order. Its sequence numbers wrap around.
func follow(f *testFrame, ranges ...[2]int) (messages []string) {
	const text, start = "<one><two><three><four>", 1<<32 - 7
	s := NewStream(brackets{}, start+uint32(ranges[0][0]))
	for _, r := range ranges {
		b := []byte(text[r[0]:r[1]])
		cut := s.Follow(f, start+uint32(r[0]), b, false)
		if cut.Joined != nil {
			messages = append(messages, string(cut.Joined.Data))
		}
		for b = b[cut.Old+cut.Tail:]; len(b) > 0 && (brackets{}).Size(b) <= len(b); b = b[brackets{}.Size(b):] {
			messages = append(messages, string(b[:brackets{}.Size(b)]))
		}
		if joined := s.Keep(f, cut, b); joined != nil {
			messages = append(messages, string(joined.Data))
		}
	}
	f.pool.Finish()
	return messages
}

func TestStreams(t *testing.T) {
	t.Parallel()
	all := []string{"<one>", "<two>", "<three>", "<four>"}
	for name, c := range map[string]struct {
		ranges [][2]int
		want   []string
		losses map[model.Loss]int
	}{
		"split anywhere":          {[][2]int{{0, 2}, {2, 3}, {3, 12}, {12, 23}}, all, nil},
		"sent again, overlapping": {[][2]int{{0, 7}, {0, 7}, {3, 17}, {10, 23}}, all, nil},
		"begun inside a message":  {[][2]int{{2, 23}}, all[1:], map[model.Loss]int{model.LostTail: 1}},
		"a gap inside a message": {
			[][2]int{{0, 7}, {12, 23}}, []string{"<one>", "<four>"}, map[model.Loss]int{model.LostStream: 1, model.LostIncomplete: 1, model.LostTail: 1},
		},
		"the first segment overtaken": {[][2]int{{2, 5}, {0, 2}, {5, 23}}, all, nil},
		"a middle overtaken, in a message that goes on": {
			[][2]int{{0, 12}, {13, 14}, {14, 15}, {12, 13}, {15, 23}}, all, map[model.Loss]int{model.LostStream: 1},
		},
		"a hole filled in two steps": {
			[][2]int{{0, 2}, {12, 17}, {2, 7}, {7, 12}, {17, 23}}, all, map[model.Loss]int{model.LostStream: 1},
		},
		"a hole filled in part": {
			[][2]int{{0, 7}, {15, 23}, {12, 15}}, []string{"<one>", "<four>"}, map[model.Loss]int{model.LostStream: 1, model.LostIncomplete: 1, model.LostTail: 1},
		},
		"a late segment counts once": {
			[][2]int{{0, 5}, {10, 23}, {5, 10}, {5, 10}}, []string{"<one>", "<three>", "<four>", "<two>"}, map[model.Loss]int{model.LostStream: 1},
		},
	} {
		f := newFrame()
		if got := follow(f, c.ranges...); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q", name, got)
		}
		f.expectLosses(t, c.losses)
	}
}

func TestAnySegmentMayBeOvertaken(t *testing.T) {
	t.Parallel()
	const size = 23
	for from := 1; from < size; from++ {
		for to := from + 1; to < size; to++ {
			for end := to + 1; end < size; end++ {
				f := newFrame()
				got := follow(f, [2]int{0, from}, [2]int{to, end}, [2]int{from, to}, [2]int{end, size})
				if slices.Sort(got); !slices.Equal(got, []string{"<four>", "<one>", "<three>", "<two>"}) || f.pool.weight != 0 {
					t.Fatalf("with %d to %d after %d: got %q, and a weight of %d", from, to, end, got, f.pool.weight)
				}
			}
		}
	}
}
