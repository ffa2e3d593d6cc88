//go:build !linux

package access

import "net/netip"

// socketOwner finds none, so on this system everybody signs in.
func socketOwner(_, _ netip.AddrPort) (account uint32, found bool) { return 0, false }
