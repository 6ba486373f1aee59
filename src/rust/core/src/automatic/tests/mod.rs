mod stages;
mod whole;
