mod large;
mod stages;
mod whole;
