//! Tests the built program from outside, over HTTP on loopback, through adapters.
//!
//! This file names nothing of the `service` library, so the annotations there are no part of its matrix. It would be
//! the same for a server in another language.

mod bugs;
mod schema;

use chrono::{DateTime, NaiveDate, Utc};
use edcyt::{Entity, crud};
use schema::Schema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::error::Error;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use ureq::http::{Method, Request, Response};
use ureq::{Agent, Body};
use uuid::Uuid;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Serialize, Deserialize, Entity)]
#[serde(rename_all = "camelCase")]
struct Project {
    id: Uuid,
    #[edcyt(unique)]
    name: String,
    #[edcyt(count(Task: done = false))]
    open_tasks: i64,
}

#[derive(Serialize, Deserialize, Entity)]
#[serde(rename_all = "camelCase")]
struct Task {
    id: Uuid,
    #[edcyt(references(Project), on_delete = cascade)]
    project_id: Uuid,
    title: String,
    due_on: Option<NaiveDate>,
    labels: Vec<String>,
    done: bool,
    created_at: DateTime<Utc>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct TaskPatch {
    title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    due_on: Option<Option<NaiveDate>>,
    labels: Option<Vec<String>>,
}

/// The running program, and a client for it.
struct Api {
    server: Child,
    address: String,
    client: Agent,
}

#[crud]
impl Api {
    #[crud(create(Project))]
    fn create_project(&self, name: &str) -> Result<Project> {
        parse(self.send(Method::POST, "/projects", json!({ "name": name })))
    }

    #[crud(update(Project: name))]
    fn rename_project(&self, id: Uuid, name: &str) -> Result<()> {
        self.send(Method::PUT, &format!("/projects/{id}"), json!({ "name": name })).map(drop)
    }

    #[crud(delete(Project))]
    fn delete_project(&self, id: Uuid) -> Result<()> {
        self.call(Method::DELETE, &format!("/projects/{id}")).map(drop)
    }

    #[crud(read(Project), best)]
    fn project(&self, id: Uuid) -> Result<Project> {
        parse(self.call(Method::GET, &format!("/projects/{id}")))
    }

    #[crud(read(Project))]
    fn projects(&self) -> Result<Vec<Project>> {
        parse(self.call(Method::GET, "/projects"))
    }

    #[crud(create(Task: done = false))]
    fn create_task(&self, project_id: Uuid, title: &str, due_on: Option<NaiveDate>) -> Result<Task> {
        let body = json!({ "title": title, "dueOn": due_on });
        parse(self.send(Method::POST, &format!("/projects/{project_id}/tasks"), body))
    }

    #[crud(patch(Task: title, due_on, labels))]
    fn patch_task(&self, id: Uuid, patch: TaskPatch) -> Result<Task> {
        parse(self.send(Method::PATCH, &format!("/tasks/{id}"), json!(patch)))
    }

    #[crud(update(Task: done = true))]
    fn complete_task(&self, id: Uuid) -> Result<()> {
        self.call(Method::POST, &format!("/tasks/{id}/complete")).map(drop)
    }

    #[crud(update(Task: project_id), when(Task: done = false))]
    fn move_task(&self, id: Uuid, project_id: Uuid) -> Result<()> {
        self.send(Method::POST, &format!("/tasks/{id}/move"), json!({ "projectId": project_id })).map(drop)
    }

    #[crud(delete(Task))]
    fn delete_task(&self, id: Uuid) -> Result<()> {
        self.call(Method::DELETE, &format!("/tasks/{id}")).map(drop)
    }

    #[crud(read(Task), best)]
    fn task(&self, id: Uuid) -> Result<Task> {
        parse(self.call(Method::GET, &format!("/tasks/{id}")))
    }

    #[crud(read(Task))]
    fn tasks(&self, project_id: Uuid, done: bool) -> Result<Vec<Task>> {
        parse(self.call(Method::GET, &format!("/projects/{project_id}/tasks?done={done}")))
    }
}

impl Api {
    fn start(schema: &Schema) -> Result<Self> {
        let mut program = Command::new(env!("CARGO_BIN_EXE_service"));
        let server = program.env("DATABASE_URL", &schema.url).env("LISTEN", "127.0.0.1:0").stdout(Stdio::piped());
        let client = Agent::config_builder().proxy(None).build().into();
        let mut api = Self { server: server.spawn()?, address: String::new(), client };
        // The program prints its address once it is listening.
        let first_line = api.server.stdout.take().and_then(|output| BufReader::new(output).lines().next());
        api.address = first_line.ok_or("the server stopped before it listened")??;
        Ok(api)
    }

    fn call(&self, method: Method, path: &str) -> Result<Response<Body>> {
        Ok(self.client.run(Request::builder().method(method).uri(format!("{}{path}", self.address)).body("")?)?)
    }

    fn send(&self, method: Method, path: &str, body: Value) -> Result<Response<Body>> {
        let request = Request::builder().method(method).uri(format!("{}{path}", self.address));
        Ok(self.client.run(request.header("content-type", "application/json").body(body.to_string())?)?)
    }
}

impl Drop for Api {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn parse<T: DeserializeOwned>(response: Result<Response<Body>>) -> Result<T> {
    Ok(serde_json::from_reader(response?.into_body().into_reader())?)
}

#[edcyt::fixture]
async fn api(schema: &Schema) -> Result<Api> {
    let api = Api::start(schema)?;
    bugs::plant(schema).await?;
    Ok(api)
}

#[edcyt::reopen]
fn restart(old: Api, schema: &Schema) -> Api {
    drop(old);
    Api::start(schema).expect("the server starts again")
}

edcyt::tests!(
    #[ignore = "needs PostgreSQL: run examples/service/test.sh"]
    Project,
    Task
);
