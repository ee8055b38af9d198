#include "apps/dsfs/design/server.hpp"

#include <fmt/format.h>
#include <httplib.h>

#include <cstring>
#include <functional>
#include <optional>
#include <random>
#include <string>
#include <string_view>

#include "apps/dsfs/design/jobs.hpp"
#include "apps/dsfs/design/limits.hpp"
#include "libdsfs/system/system.hpp"

namespace dsfs::designer {

namespace {

constexpr auto loopback = "127.0.0.1";

std::string random_token() {
  std::random_device device;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", device(), device(), device(), device());
}

/// Takes as long wherever the first difference lies.
bool same_secret(std::string_view given, std::string_view token) {
  return given.size() == token.size() &&
         std::inner_product(given.begin(), given.end(), token.begin(), 0, std::bit_or(), std::bit_xor()) == 0;
}

struct Refusal {
  int status = 0;
  std::string cause;
};

/// Runs before the body is read. The page's own URL has the token as a parameter; all others start with it.
std::optional<Refusal> refusal_of(const httplib::Request& request, const std::string& token, int port) {
  const auto is_ours = [&](const std::string& value, const char* scheme) {
    const std::string suffix = port == 80 ? "" : fmt::format(":{}", port);
    return value == scheme + (loopback + suffix) || value == scheme + ("localhost" + suffix);
  };
  if (!is_ours(request.get_header_value("Host"), "")) return Refusal{403, "foreign Host"};
  if (request.has_header("Origin") && !is_ours(request.get_header_value("Origin"), "http://"))
    return Refusal{403, "foreign Origin"};
  const std::string given =
      request.path.size() > 1 ? request.path.substr(1, token.size()) : request.get_param_value("token");
  if (!same_secret(given, token))
    return Refusal{403, "open the whole URL that dsfs design printed, with its token"};
  // The limit on bodies holds only for those that state their true length.
  if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
      (request.method != "GET" && !request.has_header("Content-Length")))
    return Refusal{411, "a body must be plain and state its length"};
  if (!request.path.ends_with("/hold") &&
      std::strtod(request.get_header_value("Content-Length").c_str(), nullptr) > limits::body_bytes)
    return Refusal{413, "the body is too large"};
  return std::nullopt;
}

void send_page(const std::string& token, httplib::Response& response) {
  std::string page(page_file("apps/dsfs/design/page/index.html"));
  const std::string_view mark = "TOKEN";
  response.set_content(page.replace(page.find(mark), mark.size(), token), "text/html; charset=utf-8");
}

void send_page_file(const httplib::Request& request, httplib::Response& response) try {
  response.set_content(
      std::string(page_file("apps/dsfs/design/page/" + request.matches[1].str())),
      request.path.ends_with(".js") ? "text/javascript; charset=utf-8" : "text/css; charset=utf-8");
} catch (const std::logic_error&) {
  response.status = 404;
}

/// JSON, a zero byte, and the answer's bytes. Bad input is an answer too, which the page shows in place.
void send_answer(const Workbench& workbench, Jobs& jobs, const httplib::Request& request,
                 httplib::Response& response) {
  Answer answer;
  try {
    jobs.run(request.get_param_value("lane"), [&](const Progress& progress) {
      answer = workbench.answer(
          {request.matches[1], request.body, {request.params.begin(), request.params.end()}, progress});
    });
  } catch (const Superseded&) {
    answer.fields = {{"superseded", true}};
  } catch (const Busy&) {
    response.status = 503;
    answer.fields = {
        {"error", fmt::format("the designer is busy with {} other requests; try again", limits::jobs)}};
  } catch (const InputError& error) {
    answer.fields = {{"error", spell_settings(error.what(), Spelling::labels)}};
  } catch (const std::exception& error) {
    response.status = 500;
    answer.fields = {{"error", error.what()}};
  }
  // The library would compress a type of text, which takes longer than a map.
  response.set_content(
      answer.fields.dump(-1, ' ', false, Json::error_handler_t::replace) + '\0' + answer.bytes,
      "application/octet-stream");
}

void configure(httplib::Server& server) {
  // Browsers keep up to six connections open, and each holds a thread.
  server.new_task_queue = [] { return new httplib::ThreadPool(24); };
  server.set_payload_max_length(limits::held_file_bytes);
  server.set_tcp_nodelay(true);
  server.set_keep_alive_max_count(1000);
  server.set_socket_options(system::claim_port_alone);
  server.set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'self'; img-src data:; frame-ancestors 'none'; form-action 'none'"},
       {"Cache-Control", "no-store"},
       {"Referrer-Policy", "same-origin"},
       {"X-Content-Type-Options", "nosniff"}});
}

}  // namespace

void run_server(const Workbench& workbench, int port, const std::function<void(const std::string&)>& ready) {
  httplib::Server server;
  configure(server);
  const int bound = port == 0                             ? server.bind_to_any_port(loopback)
                    : server.bind_to_port(loopback, port) ? port
                                                          : -1;
  if (bound < 0) {
    const int cause = errno;
    throw InputError(
        fmt::format("--port: cannot listen on port {}: {}. Choose another, or 0 for any free one", port,
                    cause == EADDRINUSE ? "it is already in use" : std::strerror(cause)));
  }

  const std::string token = random_token();
  Jobs jobs;
  server.set_pre_routing_handler([&](const httplib::Request& request, httplib::Response& response) {
    const auto refusal = refusal_of(request, token, bound);
    if (!refusal) return httplib::Server::HandlerResponse::Unhandled;
    response.status = refusal->status;
    response.set_content("Refused: " + refusal->cause + ".\n", "text/plain");
    return httplib::Server::HandlerResponse::Handled;
  });
  server.Get("/", [&](const httplib::Request& /*request*/, httplib::Response& response) {
    send_page(token, response);
  });
  server.Get("/" + token + R"(/([a-z]{1,20}\.(?:js|css)))", send_page_file);
  server.Post("/" + token + "/([a-z]{1,20})",
              [&](const httplib::Request& request, httplib::Response& response) {
                send_answer(workbench, jobs, request, response);
              });
  ready(fmt::format("http://{}:{}/?token={}", loopback, bound, token));
  server.listen_after_bind();
  throw Error("the designer's server stopped accepting connections");
}

}  // namespace dsfs::designer
