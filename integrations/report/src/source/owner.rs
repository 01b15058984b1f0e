//! Finds a connection inside whatever a pool hands out.

use std::ops::DerefMut;

/// A connection, or a chain of `DerefMut`s that ends in one. The compiler infers `Depth`.
///
/// A shared connection will not do, since requests would mix their transactions.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `{Connection}`, nor a pool's guard for one"
)]
pub trait ConnectionOwner<Connection, Depth> {
    fn connection(&mut self) -> &mut Connection;
}

impl<Connection> ConnectionOwner<Connection, ()> for Connection {
    fn connection(&mut self) -> &mut Connection {
        self
    }
}

impl<Connection, Depth, Guard> ConnectionOwner<Connection, (Depth,)> for Guard
where
    Guard: DerefMut<Target: ConnectionOwner<Connection, Depth>>,
{
    fn connection(&mut self) -> &mut Connection {
        (**self).connection()
    }
}
