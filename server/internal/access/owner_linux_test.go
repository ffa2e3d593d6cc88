package access

import (
	"net"
	"net/netip"
	"os"
	"testing"
)

func TestOnlyAnOpenConnectionHasAnOwner(t *testing.T) {
	t.Parallel()
	for _, address := range []string{"127.0.0.1:0", "[::1]:0"} {
		listener, err := net.Listen("tcp", address)
		if err != nil {
			t.Log("not tried:", err)
			continue
		}
		defer listener.Close()
		client, err := net.Dial("tcp", listener.Addr().String())
		if err != nil {
			t.Fatal(err)
		}
		from, to := client.LocalAddr().(*net.TCPAddr).AddrPort(), client.RemoteAddr().(*net.TCPAddr).AddrPort()
		if account, found := socketOwner(from, to); !found || int(account) != os.Geteuid() {
			t.Errorf("%s: %d, %v", address, account, found)
		}
		if _, found := socketOwner(to, netip.AddrPortFrom(to.Addr(), 1)); found {
			t.Error("a listener was taken for a connection")
		}
		_ = client.Close()
		if account, found := socketOwner(from, to); found {
			t.Errorf("a closed socket belongs to %d", account)
		}
	}
}
