package digest

import "testing"

func TestEveryBitTheLengthAndTheSeedCount(t *testing.T) {
	seen := map[uint32]bool{}
	note := func(seed uint32, b []byte) {
		sum := Bytes(seed, b)
		if seen[sum] {
			t.Fatalf("seed %d and %x have the digest of an earlier input", seed, b)
		}
		seen[sum] = true
	}
	for size := range 50 {
		b := make([]byte, size)
		note(1, b)
		note(0, b)
		for bit := range 8 * size {
			b[bit/8] ^= 1 << (bit % 8)
			note(0, b)
			b[bit/8] = 0
		}
	}
}
