//! Runs the tasks of signalling on one thread, and the link whenever none of them can run.

use std::cell::Cell;
use std::future::poll_fn;
use std::panic::{self, AssertUnwindSafe};
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::Poll;
use std::time::Duration;

use tokio::runtime;
use tokio::task::LocalSet;

use super::{World, intake};
use crate::interrupt;
use crate::link::LinkError;
use crate::stop::{Outcome, Stop};

/// How long the link runs before the controls and the interrupt flag are looked at.
const TURN: Duration = Duration::from_millis(100);
const TURN_WHILE_ACTING: Duration = Duration::from_millis(10);
/// Tasks look at their conditions this often even if nothing has happened.
const LONGEST_SLEEP: Duration = Duration::from_secs(1);

thread_local! {
    static TASK_WAS_POLLED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `main` and all that it spawns, until `main` ends. It must end once the world has halted.
pub(crate) fn run<T>(world: World, main: impl AsyncFnOnce(&Rc<World>) -> T) -> (T, World) {
    let world = Rc::new(world);
    let runtime = runtime::Builder::new_current_thread().build();
    let output = LocalSet::new().block_on(&runtime.expect("it needs no resources"), async {
        let mut main = pin!(main(&world));
        poll_fn(|context| {
            let output = main.as_mut().poll(context);
            if output.is_pending() {
                take_turn(&world);
                context.waker().wake_by_ref();
            }
            output
        })
        .await
    });
    (output, Rc::into_inner(world).expect("the tasks have been dropped"))
}

/// Starts a task. Its waits must be on the world's clock.
pub(crate) fn spawn(world: &Rc<World>, task: impl Future<Output = ()> + 'static) {
    fn start(world: Rc<World>, mut task: Pin<Box<dyn Future<Output = ()>>>) {
        world.clock.note_progress();
        tokio::task::spawn_local(poll_fn(move |context| {
            TASK_WAS_POLLED.set(true);
            caught(|| task.as_mut().poll(context)).unwrap_or_else(|stop| {
                world.halt(stop);
                Poll::Ready(())
            })
        }));
    }
    start(world.clone(), Box::pin(task));
}

/// A fault of our own ends one case in `error`, and the campaign keeps its results.
pub(crate) async fn guarded(mut script: Pin<Box<dyn Future<Output = Outcome> + '_>>) -> Outcome {
    poll_fn(|context| {
        caught(|| script.as_mut().poll(context)).unwrap_or_else(|stop| Poll::Ready(Err(stop)))
    })
    .await
}

fn caught<T>(work: impl FnOnce() -> T) -> Outcome<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        let text = "nrss met an internal error; please report the message that it printed";
        LinkError(text.to_owned()).into()
    })
}

/// Called each time that tokio has had the chance to run the tasks that were woken.
fn take_turn(world: &World) {
    if TASK_WAS_POLLED.take() {
        return;
    }
    if !world.clock.take_progress()
        && let Err(stop) = caught(|| run_link(world)).flatten()
    {
        world.halt(stop);
    }
    world.clock.wake_all();
}

/// Returns when something has happened that a task may be waiting for.
fn run_link(world: &World) -> Outcome {
    let clock = &world.clock;
    let deadline = clock.earliest_deadline().min(clock.now() + LONGEST_SLEEP);
    loop {
        if interrupt::requested() {
            return Err(Stop::Interrupted);
        }
        let turn = if world.controls.is_busy() { TURN_WHILE_ACTING } else { TURN };
        let event = world.bench.link().next_event(deadline.min(clock.now() + turn))?;
        clock.set(world.bench.link().now());
        world.read_meters(event.as_ref());
        let had_event = event.map(|event| intake::take(world, event)).transpose()?.is_some();
        let has_acted = world.controls.poll(&world.journal, clock.now());
        if had_event || has_acted || clock.now() >= deadline {
            return Ok(());
        }
    }
}
