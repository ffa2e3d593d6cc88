// Package digest holds the hashes by which messages and addresses are known
// again. They are fast, the same in every run, and no defence against forgery.
package digest

import (
	"encoding/binary"
	"math/bits"
)

// golden is 2^64 divided by the golden ratio: odd, and without a pattern in its bits.
const golden = 0x9e3779b97f4a7c15

// Mix folds a number into a hash.
func Mix(sum, n uint64) uint64 {
	sum = (sum ^ n) * golden
	return sum ^ sum>>29
}

// Pair hashes two numbers, in that order.
func Pair(first, second uint64) uint64 { return Mix(Mix(1, first), second) }

// fold spreads every bit of two words over the hash in one multiplication.
func fold(sum, one, other uint64) uint64 {
	high, low := bits.Mul64(sum^one, other^golden)
	return high ^ low
}

// Bytes hashes b on from a seed. Most inputs are too short for a CRC instruction to repay its call.
func Bytes(seed uint32, b []byte) uint32 {
	little := binary.LittleEndian
	sum := Mix(golden, uint64(seed)<<32|uint64(len(b)))
	switch size := len(b); {
	case size > 16: // the last two reads may overlap those before them
		for at := 0; at < size-16; at += 16 {
			pair := (*[16]byte)(b[at : at+16])
			sum = fold(sum, little.Uint64(pair[:8]), little.Uint64(pair[8:]))
		}
		sum = fold(sum, little.Uint64(b[size-16:]), little.Uint64(b[size-8:]))
	case size >= 8:
		sum = fold(sum, little.Uint64(b), little.Uint64(b[size-8:]))
	default:
		var word uint64
		for _, octet := range b {
			word = word<<8 | uint64(octet)
		}
		sum = fold(sum, word, 0)
	}
	return uint32(sum * golden >> 32)
}
