package access

import (
	"net"
	"net/netip"
	"sync"
	"time"
)

// throttle slows down clients that send wrong tokens.
type throttle struct {
	lock     sync.Mutex
	byClient map[netip.Prefix]failures
}

type failures struct {
	count int
	last  time.Time
}

// attempt records an attempt, and returns how long the client must still wait.
// An attempt made during the wait is ignored, whether it is right or wrong.
func (t *throttle) attempt(remote string, right bool, now time.Time) time.Duration {
	const freeAttempts, maxClients, maxWait, forgetAfter = 5, 10_000, time.Minute, 15 * time.Minute
	host, _, _ := net.SplitHostPort(remote)
	address, _ := netip.ParseAddr(host)
	client, _ := address.Unmap().Prefix(min(address.Unmap().BitLen(), 64)) // an IPv6 host can use any address of its /64
	t.lock.Lock()
	defer t.lock.Unlock()
	record := t.byClient[client]
	if now.Sub(record.last) > forgetAfter {
		record = failures{}
	}
	if record.count >= freeAttempts {
		if wait := min(time.Second<<min(record.count-freeAttempts, 8), maxWait) - now.Sub(record.last); wait > 0 {
			return wait
		}
	}
	if !right {
		if t.byClient == nil || len(t.byClient) >= maxClients {
			t.byClient = map[netip.Prefix]failures{}
		}
		t.byClient[client] = failures{record.count + 1, now}
	}
	return 0
}
