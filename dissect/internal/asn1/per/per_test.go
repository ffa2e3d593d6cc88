package per

import (
	"bytes"
	"testing"
)

func TestNumbers(t *testing.T) {
	t.Parallel()
	integer := func(least, most int) func(*Reader) int {
		return func(r *Reader) int { return r.Integer(least, most) }
	}
	index := func(r *Reader) int { return r.Index(6) }
	const fails = -1
	// Each is read after one bit, so that alignment shows.
	for name, c := range map[string]struct {
		octets []byte
		read   func(*Reader) int
		want   int
	}{
		"one value takes no bits":       {[]byte{0x7f}, integer(5, 5), 5},
		"a small range is not aligned":  {[]byte{0x50}, integer(3, 8), 8},
		"255 values cross an octet":     {[]byte{0x7f, 0x00}, integer(0, 254), 254},
		"256 values are aligned":        {[]byte{0x7f, 0x0b}, integer(257, 512), 268},
		"more values take two octets":   {[]byte{0x7f, 0x01, 0x02}, integer(0, 4095), 258},
		"a value above its range":       {[]byte{0x60}, integer(3, 8), fails},
		"a number that is cut":          {[]byte{0x00, 0x01}, integer(0, 65535), fails},
		"an index in the root":          {[]byte{0x10}, index, 2},
		"an index in the extension":     {[]byte{0x40, 0x80}, index, 7},
		"an index in the long form":     {[]byte{0x60, 0x01, 0x40}, index, fails},
		"a short length":                {[]byte{0x00, 0x7f}, (*Reader).Length, 127},
		"a long length":                 {[]byte{0x00, 0xbf, 0xff}, (*Reader).Length, 16383},
		"the length of a 16K fragment":  {[]byte{0x00, 0xc1, 0x00}, (*Reader).Length, fails},
		"a long length that is cut off": {[]byte{0x00, 0x81}, (*Reader).Length, fails},
	} {
		r := NewReader(c.octets)
		r.Bit()
		got := c.read(&r)
		if r.Failed() != (c.want == fails) || got != max(c.want, 0) || r.Done() == r.Failed() {
			t.Errorf("%s: got %d, failed %v, done %v; want %d", name, got, r.Failed(), r.Done(), c.want)
		}
	}
}

func TestACutOpenTypeGivesWhatIsThere(t *testing.T) {
	t.Parallel()
	r := NewReader([]byte{1, 0xaa, 3, 0xbb, 0xcc})
	if whole := r.OpenType(); !bytes.Equal(whole, []byte{0xaa}) || r.Failed() {
		t.Errorf("the first is %x", whole)
	}
	if cut := r.OpenType(); !bytes.Equal(cut, []byte{0xbb, 0xcc}) || !r.Failed() {
		t.Errorf("the second is %x, and failed is %v", cut, r.Failed())
	}
}

// FuzzReader runs any sequence of reads on any octets, and holds Bits against a reading bit by bit.
func FuzzReader(f *testing.F) {
	f.Add([]byte{0x00, 0x14, 0x40, 0x03, 0x22, 0x81, 0x00}, []byte{0x13, 0xf9, 0x10, 0x04, 0x02, 0x68})
	f.Fuzz(func(t *testing.T, octets, reads []byte) {
		r := NewReader(octets)
		for _, read := range reads {
			size, before, got := int(read>>3), r, 0
			switch read & 7 {
			case 0:
				got = r.Bits(size % 17)
				want := 0
				for at := before.at; at < r.at; at++ {
					want = want<<1 | int(octets[at/8]>>(7-at%8)&1)
				}
				if got != want {
					t.Fatalf("the bits from %d to %d are %d, not %d", before.at, r.at, want, got)
				}
			case 1:
				if got = r.Integer(0, size*size*size); got > size*size*size {
					t.Fatalf("%d is out of range", got)
				}
			case 2:
				got = len(r.Octets(size))
			case 3:
				got = r.Index(size + 1)
			default:
				got = len(r.OpenType())
			}
			if r.at < before.at || len(r.Consumed())+len(r.Rest()) != len(octets) || before.failed && (got != 0 || !r.failed) {
				t.Fatalf("read %#x gave %d, and went from %+v to %+v", read, got, before, r)
			}
		}
	})
}
