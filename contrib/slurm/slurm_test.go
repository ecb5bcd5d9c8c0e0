//go:build linux

// Package slurm tests the recipe submit.sh against a real Slurm of one node,
// which the test starts for itself and reaches on loopback.
package slurm

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/output/store"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

const configuration = `ClusterName=headway
SlurmctldHost={host}({address})
SlurmctldPort={port1}
SlurmdPort={port2}
{binding}
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={dir}/munge.socket
StateSaveLocation={dir}
SlurmdSpoolDir={dir}/spool
SlurmctldPidFile={dir}/slurmctld.pid
SlurmdPidFile={dir}/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname={host} NodeAddr={address} CPUs=3
PartitionName=all Nodes=node Default=YES State=UP
`

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
}

// daemon runs a program until the test ends, and shows its log after a failure.
func daemon(t *testing.T, name string, args ...string) {
	log := must(os.Create(filepath.Join(t.TempDir(), "log")))(t)
	ctx, stop := context.WithCancel(context.Background())
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = log, log, 5*time.Second
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	t.Cleanup(func() {
		stop()
		_ = cmd.Wait() // it was told to end
		log.Close()
		if t.Failed() {
			t.Logf("%s:\n%s", name, must(os.ReadFile(log.Name()))(t))
		}
	})
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
}

func await(t *testing.T, what string, done func(context.Context) bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	for !done(ctx) {
		if ctx.Err() != nil {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(100 * time.Millisecond)
	}
}

func freePorts(t *testing.T) (ports [2]string) {
	for i := range ports {
		listener := must(net.Listen("tcp", "127.0.0.1:0"))(t)
		defer listener.Close()
		_, ports[i], _ = net.SplitHostPort(listener.Addr().String())
	}
	return ports
}

func startCluster(t *testing.T) {
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin")
	for _, tool := range []string{"munged", "slurmctld", "slurmd", "sbatch", "sinfo"} {
		testtool.Need(t, tool)
	}
	// The caller's settings are for another cluster.
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "SLURM_") || strings.HasPrefix(name, "SBATCH_") {
			t.Setenv(name, "")
			os.Unsetenv(name)
		}
	}
	dir, ports := t.TempDir(), freePorts(t)
	host, _, _ := strings.Cut(must(os.Hostname())(t), ".")
	// Slurm listens on the address of the host's name, or else on all of them.
	address, binding := "127.0.0.1", ""
	if own, err := net.ResolveIPAddr("ip4", must(os.Hostname())(t)); err == nil && own.IP.IsLoopback() {
		address, binding = own.String(), "CommunicationParameters=NoCtldInAddrAny,NoInAddrAny"
	}
	write(t, dir+"/slurm.conf", strings.NewReplacer("{dir}", dir, "{host}", host, "{port1}", ports[0], "{port2}", ports[1],
		"{address}", address, "{binding}", binding, "{user}", must(user.Current())(t).Username).Replace(configuration))
	write(t, dir+"/key", rand.Text()+rand.Text()+rand.Text())
	write(t, dir+"/spool/empty", "")
	t.Setenv("SLURM_CONF", dir+"/slurm.conf")

	daemon(t, "munged", "--foreground", "--force", "--key-file="+dir+"/key", "--socket="+dir+"/munge.socket",
		"--pid-file="+dir+"/munged.pid", "--seed-file="+dir+"/seed")
	await(t, "munged", func(context.Context) bool { _, err := os.Stat(dir + "/munge.socket"); return err == nil })
	daemon(t, "slurmctld", "-D")
	daemon(t, "slurmd", "-D", "-N", "node")
	await(t, "an idle node", func(ctx context.Context) bool {
		state, _ := exec.CommandContext(ctx, "sinfo", "--noheader", "--format=%T").Output() // fails until slurmctld is up
		return strings.TrimSpace(string(state)) == "idle"
	})
}

func expectStatus(t *testing.T, want int, dir, name string, args ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	if output, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != want {
		t.Fatalf("%s: %v, want status %d\n%s", cmd, err, want, output)
	}
}

func TestArray(t *testing.T) {
	startCluster(t)
	work := t.TempDir()
	headway, submit := filepath.Join(work, "headway"), must(filepath.Abs("submit.sh"))(t)
	expectStatus(t, 0, "../..", "go", "build", "-o", headway, "./cmd/headway")
	const designs, night = `my "designs"; $x`, "night 100%a"
	for i, next := range []int{3, 2, 3, 3} { // a latch that toggles, or one that sticks
		write(t, fmt.Sprintf("%s/%s/%d/top.aag", work, designs, i), fmt.Sprintf("aag 1 0 1 0 0\n2 %d\nl0 done\n", next))
	}
	claim := []string{"--often", "done == 1", designs}
	expectStatus(t, 1, work, headway, append([]string{"check", "--out", "whole"}, claim...)...)
	t.Setenv("SBATCH_WAIT", "1")

	t.Run("gives the results of one run", func(t *testing.T) {
		t.Setenv("HEADWAY", headway)
		expectStatus(t, 1, work, submit, append([]string{"3", night}, claim...)...)
		want, got := must(store.Read(work+"/whole"))(t), must(store.Read(filepath.Join(work, night, "merged")))(t)
		if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(result.Property{}, "Seconds")); diff != "" || len(got.Designs) != 4 {
			t.Errorf("%d designs\n%s", len(got.Designs), diff)
		}
		expectStatus(t, 2, work, submit, append([]string{"3", night}, claim...)...)
	})
	t.Run("names a shard that died", func(t *testing.T) {
		dying := filepath.Join(work, "dying")
		write(t, dying, "#!/bin/sh\n[ \"$SLURM_ARRAY_TASK_ID\" = 2 ] && kill -9 $$\nexec ./headway \"$@\"\n")
		if err := os.Chmod(dying, 0o700); err != nil {
			t.Fatal(err)
		}
		t.Setenv("HEADWAY", dying)
		expectStatus(t, 2, work, submit, append([]string{"3", "lost"}, claim...)...)
		if diff := cmp.Diff([]int{2}, must(store.Read(work+"/lost/merged"))(t).MissingShards); diff != "" {
			t.Error(diff)
		}
	})
}
