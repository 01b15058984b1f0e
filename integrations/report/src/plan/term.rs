//! What a plan can ask its source for.

use std::sync::Arc;

use super::pivot::PivotValue;
use crate::sql::{Bucket, Expression, Flavor, SqlAggregate, ValueKind};

use crate::Format;
use crate::shape::Field;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum FieldTerm {
    Of(Arc<Field>, Projection),
    Aggregate(Aggregate),
}

/// A value that one row gives.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Projection {
    Value,
    /// Its separate expression to sort by.
    Sort,
    Bucket(Bucket),
    Initials(u32),
    /// Its value, compared with no collation.
    Exactly,
}

/// A value that many rows give.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Aggregate {
    pub(crate) reducer: Reducer,
    /// With none, it counts rows.
    pub(crate) of: Option<Arc<Field>>,
    pub(crate) projection: Projection,
    /// For a subtotal to sort by: where rows hold the values of the group that it covers.
    pub(crate) within: Option<Vec<usize>>,
    /// The rows of a pivot's column.
    pub(crate) only: Option<Box<(FieldTerm, PivotValue)>>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Reducer {
    Builtin(SqlAggregate),
    /// The field's SQL is an aggregate already.
    Own,
    /// The least of the field's sort expression.
    LeastSort,
    /// One of the application's functions.
    Named(String),
    /// Whether that one gives null, to sort by.
    Lacks(Box<Reducer>),
}

/// Gives a field's SQL, in whichever relation is being read.
pub(crate) type ValueOf<'a> = &'a dyn Fn(&FieldTerm) -> Option<Expression>;

impl FieldTerm {
    pub(crate) fn value(field: &Arc<Field>) -> Self {
        Self::Of(field.clone(), Projection::Value)
    }

    pub(crate) fn field(&self) -> Option<&Arc<Field>> {
        match self {
            Self::Of(field, _) => Some(field),
            Self::Aggregate(figure) => figure.of.as_ref(),
        }
    }

    /// The field whose very values these are, for its link and its function.
    pub(crate) fn plain_field(&self) -> Option<&Arc<Field>> {
        self.field()
            .filter(|_| matches!(self, Self::Of(_, Projection::Value)))
    }

    pub(crate) fn is_aggregate(&self) -> bool {
        matches!(self, Self::Aggregate(_))
    }

    /// Whether both are the same figure, but for the rows that they cover.
    pub(crate) fn is_alike(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Aggregate(one), Self::Aggregate(other)) if one.reducer == other.reducer && one.operand() == other.operand())
    }

    pub(crate) fn joins(&self) -> Vec<usize> {
        let only = match self {
            Self::Aggregate(Aggregate {
                only: Some(only), ..
            }) => only.0.joins(),
            _ => Vec::new(),
        };
        self.field()
            .into_iter()
            .flat_map(|field| &field.joins)
            .copied()
            .chain(only)
            .collect()
    }

    pub(crate) fn kind(&self) -> ValueKind {
        match self {
            Self::Of(_, Projection::Bucket(_) | Projection::Initials(_)) => ValueKind::Text,
            Self::Of(field, _) => field.kind,
            Self::Aggregate(figure) => {
                let own = figure
                    .operand()
                    .map_or(ValueKind::Integer, |operand| operand.kind());
                match figure.reducer {
                    Reducer::Builtin(function) => function.gives(own),
                    _ => own,
                }
            }
        }
    }

    /// The figure and where rows hold its group's values, if it is a subtotal to sort by.
    pub(crate) fn as_subtotal(&self) -> Option<(&Aggregate, &[usize])> {
        match self {
            Self::Aggregate(figure) => Some((figure, figure.within.as_deref()?)),
            Self::Of(..) => None,
        }
    }

    /// For a sum or an average of floats, how many digits their errors leave alone.
    pub(crate) fn sure_digits(&self) -> Option<usize> {
        let adds = matches!(
            self,
            Self::Aggregate(Aggregate {
                reducer: Reducer::Builtin(SqlAggregate::Sum | SqlAggregate::Avg),
                ..
            })
        );
        let field = self
            .field()
            .filter(|field| adds || field.operands.is_some())?;
        field.value.as_ref().map(Expression::digits_of_sum)
    }

    /// The kind that a request's value must be of. A figure of whole numbers can be compared with 2.5.
    pub(crate) fn kind_asked(&self) -> ValueKind {
        match (
            self.kind(),
            self.plain_field().and_then(|field| field.value.as_ref()),
        ) {
            (_, Some(value)) => value.kind_asked(),
            (ValueKind::Integer, _) if self.is_aggregate() => ValueKind::Decimal,
            (kind, _) => kind,
        }
    }

    pub(crate) fn format(&self) -> Option<Format> {
        let own = self.field().and_then(|field| field.column.format.clone());
        let Self::Aggregate(Aggregate {
            reducer: Reducer::Builtin(function),
            of,
            projection,
            ..
        }) = self
        else {
            return own.filter(|_| self.is_aggregate() || self.plain_field().is_some());
        };
        let places = of
            .as_ref()
            .and_then(|field| field.value.as_ref())
            .map_or(0, |value| value.places as u8);
        match (function, self.kind()) {
            (SqlAggregate::Count | SqlAggregate::Distinct, _) => Some(Format::number()),
            (SqlAggregate::Avg, ValueKind::Decimal) => Some(
                own.unwrap_or(Format::number().places(places))
                    .with_fractions(),
            ),
            _ => own.filter(|_| *projection == Projection::Value),
        }
    }

    /// Its SQL over the source's own tables. An adapter has none.
    pub(crate) fn expression(&self, flavor: Flavor) -> Option<Expression> {
        match self {
            Self::Aggregate(figure) => figure.expression(flavor, &|term| term.expression(flavor)),
            Self::Of(field, aspect) => {
                let value = field.value.as_ref()?;
                Some(match *aspect {
                    Projection::Value => value.clone(),
                    Projection::Sort => field.sort_value.clone()?,
                    Projection::Bucket(bucket) => value.bucket(bucket),
                    Projection::Initials(letters) => value.initials(letters).exactly(),
                    Projection::Exactly => value.exactly(),
                })
            }
        }
    }
}

impl Aggregate {
    pub(crate) const COUNT: Self = Self {
        reducer: Reducer::Builtin(SqlAggregate::Count),
        of: None,
        projection: Projection::Value,
        within: None,
        only: None,
    };

    pub(crate) fn new(reducer: Reducer, field: &Arc<Field>) -> Self {
        Self {
            reducer,
            of: Some(field.clone()),
            ..Self::COUNT
        }
    }

    /// What each row gives it.
    pub(crate) fn operand(&self) -> Option<FieldTerm> {
        Some(FieldTerm::Of(self.of.clone()?, self.projection))
    }

    /// For one of the application's functions, it is the value that each row gives it.
    pub(crate) fn expression(&self, flavor: Flavor, value_of: ValueOf<'_>) -> Option<Expression> {
        let mut values = self
            .operand()
            .map_or(Some(Expression::one(flavor)), |operand| value_of(&operand))?;
        if let Some((term, condition)) = self.only.as_deref() {
            values = values.only_where(&condition.on(&value_of(term)?));
        }
        self.reduced(&self.reducer, values)
    }

    fn reduced(&self, reducer: &Reducer, values: Expression) -> Option<Expression> {
        Some(match reducer {
            Reducer::Lacks(inner) => self.reduced(inner, values)?.lacks(),
            Reducer::Builtin(function) => values.aggregate(*function),
            Reducer::LeastSort => self
                .of
                .as_ref()?
                .sort_value
                .as_ref()?
                .aggregate(SqlAggregate::Min),
            Reducer::Own | Reducer::Named(_) => values,
        })
    }

    /// Whether it is null, as a figure of its own. A count never is.
    pub(crate) fn lacking(&self) -> Option<Self> {
        let is_count = matches!(
            self.reducer,
            Reducer::Builtin(SqlAggregate::Count | SqlAggregate::Distinct)
        );
        (!is_count).then(|| Self {
            reducer: Reducer::Lacks(Box::new(self.reducer.clone())),
            ..self.clone()
        })
    }

    /// Whether it can be computed for groups that have only these keys.
    pub(crate) fn suits(&self, keys: &[&FieldTerm]) -> bool {
        let mut needs = self
            .of
            .iter()
            .filter(|_| self.reducer == Reducer::Own)
            .flat_map(|field| field.column.needs.iter().flatten());
        needs.all(|need| {
            keys.iter()
                .any(|key| key.plain_field().is_some_and(|field| field.key == *need))
        })
    }
}
