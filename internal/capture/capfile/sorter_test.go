package capfile

import (
	"bytes"
	"slices"
	"testing"
)

func TestSorter(t *testing.T) {
	t.Parallel()
	type written struct {
		from uint16
		time int64
	}
	bursts := []written{{0, 1}, {1, 2}, {1, 5}, {1, 6}, {0, 3}, {0, 4}}
	for name, c := range map[string]struct {
		packets []written
		probe   string
		limit   int
		want    []uint32
	}{
		"interfaces in bursts":              {bursts, "", 1 << 20, []uint32{1, 2, 5, 6, 3, 4}},
		"more disorder than the limit":      {bursts, "", 0, []uint32{1, 2, 3, 4, 5, 6}},
		"a live recording":                  {bursts, "north", 1 << 20, []uint32{1, 2, 3, 4, 5, 6}},
		"one interface whose clock steps":   {[]written{{0, 9}, {0, 1}, {0, 2}}, "", 1 << 20, []uint32{1, 2, 3}},
		"equal times keep the file's order": {[]written{{0, 1}, {1, 1}, {1, 1}, {0, 1}}, "", 1 << 20, []uint32{1, 2, 3, 4}},
	} {
		var file bytes.Buffer
		out := must(NewWriter(&file))
		for i, p := range c.packets {
			must(0, out.Write(&Packet{Time: p.time, Link: LinkRaw, Interface: p.from, Probe: c.probe, Data: []byte{byte(i + 1)}}))
		}
		sorter := NewSorter(must(NewReader(&file)), SortLimits{Bytes: c.limit})
		var got []uint32
		var p Packet
		for number, err := sorter.Next(&p); err == nil; number, err = sorter.Next(&p) {
			if got = append(got, number); uint32(p.Data[0]) != number || slices.Contains(got, sorter.Complete()+1) {
				t.Errorf("%s: packet %d has the number %d, and %d are complete", name, p.Data[0], number, sorter.Complete())
			}
		}
		if !slices.Equal(got, c.want) || sorter.Reordered == slices.IsSorted(got) {
			t.Errorf("%s: got %v, want %v; reordered is %v", name, got, c.want, sorter.Reordered)
		}
	}
}
