package mask

import (
	"bytes"
	"testing"
)

func TestDistinctIdentitiesStayDistinct(t *testing.T) {
	t.Parallel()
	var p pseudonyms
	seen := map[string]bool{}
	for n := range 3000 {
		digits := decimal(1010000000000+7*n, 15)
		for _, pseudonym := range [][]byte{p.imsi(digits), p.number(digits[2:]), p.number(digits[10:])} {
			if seen[string(pseudonym)] {
				t.Fatalf("%v stands for two identities", pseudonym)
			}
			seen[string(pseudonym)] = true
		}
		if !seen[string(p.imsi(digits))] || !bytes.HasPrefix(p.imsi(digits), digits[:5]) {
			t.Fatalf("%v changed its pseudonym or its network", digits)
		}
	}
}

func TestANumberKeepsItsRelationToItsNationalForm(t *testing.T) {
	t.Parallel()
	var p pseudonyms
	german, austrian, national := p.number(decimal(4915550001234, 13)), p.number(decimal(4315550001234, 13)), p.number(decimal(15550001234, 11))
	if !bytes.HasSuffix(german, national) || !bytes.HasSuffix(austrian, national) || bytes.Equal(german, austrian) {
		t.Errorf("%v, %v and %v", german, austrian, national)
	}
}
