// Package digest holds the hashes by which messages and addresses are known
// again. They are fast, the same in every run, and no defence against forgery.
package digest

import (
	"encoding/binary"
	"math/bits"
	"net/netip"
)

// golden is 2^64 divided by the golden ratio: odd, and without a pattern in its bits.
const golden = 0x9e3779b97f4a7c15

// Mix folds a number into a hash.
func Mix(sum, n uint64) uint64 {
	sum = (sum ^ n) * golden
	return sum ^ sum>>29
}

// fold spreads every bit of a word over the hash in one multiplication.
func fold(sum, word uint64) uint64 {
	high, low := bits.Mul64(sum^word, golden)
	return high ^ low
}

// Bytes hashes b on from a seed. Most inputs are too short for a CRC instruction to repay its call.
func Bytes(seed uint32, b []byte) uint32 {
	little := binary.LittleEndian
	sum, last := Mix(golden, uint64(seed)<<32|uint64(len(b))), uint64(0)
	if len(b) < 8 {
		for _, octet := range b {
			last = last<<8 | uint64(octet)
		}
	} else {
		for last = little.Uint64(b[len(b)-8:]); len(b) > 32; b = b[32:] {
			sum = fold(fold(fold(fold(sum, little.Uint64(b)), little.Uint64(b[8:])), little.Uint64(b[16:])), little.Uint64(b[24:]))
		}
		for ; len(b) > 8; b = b[8:] {
			sum = fold(sum, little.Uint64(b))
		}
	}
	return uint32(fold(sum, last) * golden >> 32)
}

// Address hashes an IP address.
func Address(address netip.Addr) uint64 {
	octets := address.As16()
	return Mix(Mix(1, binary.BigEndian.Uint64(octets[:])), binary.BigEndian.Uint64(octets[8:]))
}
