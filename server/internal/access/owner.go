package access

import (
	"net"
	"net/http"
	"net/netip"
	"os"
)

// IsOwner reports whether a request comes straight from the account that runs the server, or from root.
// Like PostgreSQL's peer authentication, it asks the system who owns the other end of the connection.
func IsOwner(r *http.Request) bool {
	// A proxy may run under the same account, but it speaks for other people.
	for _, name := range []string{"Forwarded", "X-Forwarded-For", "X-Real-Ip", "Via"} {
		if r.Header.Get(name) != "" {
			return false
		}
	}
	local, isTCP := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	if !isTCP {
		return true // the program that embeds the server made the call, or guards the socket's file
	}
	remote, err := netip.ParseAddrPort(r.RemoteAddr)
	if err != nil || !remote.Addr().IsLoopback() {
		return false
	}
	account, found := socketOwner(remote, local.AddrPort())
	return found && (account == 0 || int(account) == os.Geteuid())
}
