package access

import (
	"net"
	"net/netip"
	"sync"
	"time"
)

// throttle remembers which addresses have sent wrong tokens.
type throttle struct {
	lock     sync.Mutex
	byClient map[netip.Prefix]failures
}

type failures struct {
	count int
	last  time.Time
}

// attempt records an attempt, and reports whether its address has been guessing.
func (t *throttle) attempt(remote string, right bool, now time.Time) (isGuessing bool) {
	const freeAttempts, maxClients, forgetAfter = 5, 10_000, 15 * time.Minute
	host, _, _ := net.SplitHostPort(remote)
	address, _ := netip.ParseAddr(host)
	client, _ := address.Unmap().Prefix(min(address.Unmap().BitLen(), 64)) // an IPv6 host can use any address of its /64
	t.lock.Lock()
	defer t.lock.Unlock()
	record := t.byClient[client]
	if now.Sub(record.last) > forgetAfter {
		record = failures{}
	}
	if !right {
		if t.byClient == nil || len(t.byClient) >= maxClients {
			t.byClient = map[netip.Prefix]failures{}
		}
		t.byClient[client] = failures{record.count + 1, now}
	}
	return record.count >= freeAttempts
}
