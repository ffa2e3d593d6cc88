package mask

import "slices"

// pseudonyms numbers identities in the order of their appearance. A pseudonym
// depends on nothing else, so the original cannot be worked out from it.
// Digits are semi-octet values, not characters.
type pseudonyms struct {
	ordinals map[member]int
	counts   map[group]int
}

// group holds the values that must be told apart from each other.
type group struct {
	kind kind
	size int
	// shared is what all its members have in common.
	shared string
}

type kind uint8

const (
	imsiKind kind = iota
	tmsiKind
	numberKind
	prefixKind
	tokenKind
)

type member struct {
	group
	value string
}

// ordinal counts from 0 within the group of values of that kind and size.
func (p *pseudonyms) ordinal(k kind, shared, value []byte) int {
	if p.ordinals == nil {
		p.ordinals, p.counts = map[member]int{}, map[group]int{}
	}
	m := member{group{k, len(value), string(shared)}, string(value)}
	n, known := p.ordinals[m]
	if !known {
		n = p.counts[m.group]
		p.ordinals[m], p.counts[m.group] = n, n+1
	}
	return n
}

// imsi keeps the country and network code. The rest counts down from all nines,
// since test networks number their real subscribers up from zero.
func (p *pseudonyms) imsi(digits []byte) []byte {
	const networkDigits, shortest = 5, 10
	if len(digits) < shortest {
		return p.number(digits)
	}
	network, subscriber := digits[:networkDigits], digits[networkDigits:]
	pseudonym := decimal(p.ordinal(imsiKind, network, subscriber), len(subscriber))
	for i := range pseudonym {
		pseudonym[i] = 9 - pseudonym[i]
	}
	return slices.Concat(network, pseudonym)
}

// number gives zeros and an ordinal. Numbers that differ only in a prefix still
// do, because dialogues pair although an STP adds or strips a country code.
func (p *pseudonyms) number(digits []byte) []byte {
	const endDigits, hash = 8, 0xb
	// Some phones send the closing # of a key sequence with the number.
	if last := len(digits) - 1; last > 0 && digits[last] == hash && digits[last-1] != hash {
		return append(p.number(digits[:last]), digits[last])
	}
	split := max(len(digits)-endDigits, 0)
	pseudonym := append(make([]byte, split), decimal(1+p.ordinal(numberKind, nil, digits[split:]), len(digits)-split)...)
	for i := range split {
		pseudonym[i] = byte(p.ordinal(prefixKind, digits[i+1:], digits[i:i+1]) % 10)
	}
	return pseudonym
}

func (p *pseudonyms) writeTMSI(out, original []byte) {
	n := 1 + p.ordinal(tmsiKind, nil, original)
	for i := len(out) - 1; i >= 0; i, n = i-1, n>>8 {
		out[i] = byte(n)
	}
}

// writeToken counts in the characters of an alphabet.
func (p *pseudonyms) writeToken(out, original []byte, alphabet string) {
	n := 1 + p.ordinal(tokenKind, []byte(alphabet), original)
	for i := len(out) - 1; i >= 0; i, n = i-1, n/len(alphabet) {
		out[i] = alphabet[n%len(alphabet)]
	}
}

// decimal gives the last digits of n.
func decimal(n, size int) []byte {
	digits := make([]byte, size)
	for i := size - 1; i >= 0; i, n = i-1, n/10 {
		digits[i] = byte(n % 10)
	}
	return digits
}
