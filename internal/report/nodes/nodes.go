// Package nodes keeps the names that people give to global titles, point codes and IP addresses.
package nodes

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The most names, and the most characters in one.
const (
	MaxEntries    = 20_000
	MaxNameLength = 60
)

// Entry gives a name to an address, or to all that begin with a prefix.
type Entry struct {
	Address string `json:"address"`
	Name    string `json:"name"`
}

// ParseEntry checks and tidies what a person entered. The name may be empty.
func ParseEntry(address, name string) (entry Entry, err error) {
	if entry.Address, err = ParseAddress(address); err == nil {
		entry.Name, err = parseName(name)
	}
	return entry, err
}

func parseName(text string) (string, error) {
	name := cleanCell(text)
	if utf8.RuneCountInString(name) > MaxNameLength {
		return "", fmt.Errorf("the name “%.20s…” has more than %d characters", name, MaxNameLength)
	}
	return name, nil
}

// Names is a set of entries. It never changes, and its zero value is empty.
type Names struct {
	byAddress map[string]string
	// byPointCode holds the point codes that were given in three parts, as Name is asked for them.
	byPointCode map[string]string
	// networkSizes holds the prefix length of each IP network, the longest first.
	networkSizes []int
}

// With returns the names with these entries added. An entry without a name removes the address.
func (n *Names) With(entries ...Entry) (*Names, error) {
	next := &Names{byAddress: map[string]string{}, byPointCode: map[string]string{}}
	maps.Copy(next.byAddress, n.byAddress)
	for _, entry := range entries {
		if next.byAddress[entry.Address] = entry.Name; entry.Name == "" {
			delete(next.byAddress, entry.Address)
		}
	}
	if len(next.byAddress) > MaxEntries {
		return nil, fmt.Errorf("that would be more than %d names, which is the limit; name ranges by their prefix", MaxEntries)
	}
	for address, name := range next.byAddress {
		for _, code := range pointCodes(address) {
			next.byPointCode["PC "+strconv.Itoa(code)] = name
		}
		if network, err := netip.ParsePrefix(address); err == nil && !slices.Contains(next.networkSizes, network.Bits()) {
			next.networkSizes = append(next.networkSizes, network.Bits())
		}
	}
	slices.SortFunc(next.networkSizes, func(a, b int) int { return b - a })
	return next, nil
}

// Entries lists the entries by name.
func (n *Names) Entries() []Entry {
	entries := make([]Entry, 0, len(n.byAddress))
	for address, name := range n.byAddress {
		entries = append(entries, Entry{address, name})
	}
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Address, b.Address))
	})
	return entries
}

// Name returns the name of an address as dissect writes it, or nothing. The address itself counts first, and then its longest prefix.
func (n *Names) Name(address string) string {
	if name := n.byAddress[address]; name != "" || len(n.byAddress) == 0 || address == "" {
		return name
	}
	if code, isPointCode := strings.CutPrefix(address, "PC "); isPointCode {
		return cmp.Or(n.byPointCode[address], n.byAddress[code]) // a bare number may have been meant as a point code
	}
	if strings.ContainsAny(address, ".:") {
		return n.networkName(address)
	}
	for length := len(address); length > 0; length-- {
		if name := n.byAddress[address[:length]+"*"]; name != "" {
			return name
		}
	}
	return ""
}

func (n *Names) networkName(address string) string {
	ip, _ := netip.ParseAddr(address) // the zero address is in no network
	for _, bits := range n.networkSizes {
		if network, err := ip.Prefix(bits); err == nil && n.byAddress[network.String()] != "" {
			return n.byAddress[network.String()]
		}
	}
	return ""
}
